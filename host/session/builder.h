/* Builds an engine on a thread of its own, so that the prompt, OSC and the recorder go on. */
#ifndef BASIN_SESSION_BUILDER_H
#define BASIN_SESSION_BUILDER_H

#include "engine/engine.h"

typedef struct Builder Builder;

/* The patch must stay as it is until builder_finish(). */
Builder* builder_start(const Patch* patch, const EngineOptions* options, Error* error);

/* Makes it end soon, most likely without an engine. */
void builder_abandon(Builder* builder);

bool builder_done(const Builder* builder);

/* Waits if need be, frees the builder, and gives what engine_new() gave. */
Engine* builder_finish(Builder* builder, Error* error);

#endif
