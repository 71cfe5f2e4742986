/* Carries the engine's outputs to the host's buffers, or in their place the dry sound, with a fade
 * between the two. The engine runs on meanwhile, so that it keeps its time.
 *
 * All but bypass_init() is real-time safe. */
#ifndef BASIN_LV2_BYPASS_H
#define BASIN_LV2_BYPASS_H

#include "engine/engine.h"

typedef struct Bypass {
    const Engine* engine;
    float* lines; /* for each input, a delay as long as the engine's latency */
    uint32_t line_frames, line_at;
    uint32_t fade_frames, dry_frames; /* how far the fade has come */
    bool enabled, begun;
    AudioBuffers audio;
    size_t offset;
} Bypass;

/* It takes the engine's hook, and must not move. The engine is then run without outputs. False if
   memory runs out. */
bool bypass_init(Bypass* bypass, Arena* arena, Engine* engine);

void bypass_reset(Bypass* bypass);

/* Before each block. */
void bypass_begin(Bypass* bypass, bool enabled, AudioBuffers audio);

#endif
