/* What a back end hands to an engine at a time: samples and timed events, in and out. */
#ifndef BASIN_ENGINE_RUN_BLOCK_H
#define BASIN_ENGINE_RUN_BLOCK_H

#include "engine/run/event.h"

/* A buffer for each of an engine's ports. An input that is NULL is silent and an output that is
   NULL is dropped; either list may be NULL too. An output may be the same buffer as an input. */
typedef struct AudioBuffers {
    const float* const* inputs;
    float* const* outputs;
} AudioBuffers;

typedef struct Block {
    size_t frames; /* any number, even 0 */
    AudioBuffers audio;
    /* During a cross-fade, for the former engine's ports. Of its outputs, only those are written
       that the new engine lacks. */
    AudioBuffers former_audio;
    /* In the order of their frames. One that is late counts as now, and one beyond the block as at
       its end. */
    EventReader events_in;
    EventWriter events_out;
} Block;

/* Where an output's samples go from `offset` on, or NULL. */
static inline float* audio_output(AudioBuffers audio, uint32_t index, size_t offset)
{
    return audio.outputs && audio.outputs[index] ? audio.outputs[index] + offset : NULL;
}

#endif
