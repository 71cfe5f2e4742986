/* Tells a plugin that is being built how far its inputs will move. */
#ifndef BASIN_ENGINE_BUILD_DRIVE_H
#define BASIN_ENGINE_BUILD_DRIVE_H

#include "engine/build/graph.h"

/* A mistake in the input's expression makes it BASIN_DRIVE_UNKNOWN, and is reported later. */
BasinDrive drive_of(const EngineOptions* options, const Node* node, const char* input);

#endif
