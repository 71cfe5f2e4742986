/* One engine takes the place of another that is playing, in a cross-fade.
 *
 * Time, keys and the song go on. Ports, controls and nodes are matched by name. A control keeps its
 * value unless the patch gives a new one, and a node keeps its state unless its plugin or its
 * settings differ. */
#ifndef BASIN_ENGINE_TAKEOVER_H
#define BASIN_ENGINE_TAKEOVER_H

#include "engine/engine.h"

typedef struct EngineBuffers {
    const float* const* inputs;
    float* const* outputs;
} EngineBuffers;

/* On any thread, while the former engine plays. Both were built `live`. The former must last until
   the fade is over, and be freed first. */
void takeover_plan(Engine* engine);

/* The rest is real-time safe. From here on only `engine` is played; it passes everything on. */
void takeover_begin(Engine* engine);

uint32_t takeover_frames_left(const Engine* engine);

/* In place of engine_run(), for at most the frames that are left. Of the former's outputs only
   those without a successor are written. */
void takeover_run(Engine* engine, EngineBuffers buffers, EngineBuffers former, uint32_t frames);

#endif
