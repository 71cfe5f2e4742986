/* What lies behind the handles of <basin/host.h>. */
#ifndef BASIN_LIBRARY_HANDLES_H
#define BASIN_LIBRARY_HANDLES_H

#include "engine/engine.h"

#include <basin/host.h>
#include <stdio.h>

struct BasinPatch {
    Patch* patch;
};

typedef struct SpikeWatch {
    const BasinPlayer* player;
    BasinSpikeHandler handler; /* or NULL */
    void* data;
    bool by_frames;       /* the plugin does not say at which frame a step falls */
    uint64_t first_frame; /* if it does: from which it counts */
} SpikeWatch;

struct BasinPlayer {
    Arena arena;
    Patch* patch; /* its own copy */
    Engine* engine;
    uint64_t frame;                /* the next to be computed */
    SpikeWatch* watches;           /* for each node */
    uint32_t by_frames_count;      /* of them */
    BasinMidiHandler midi_handler; /* or NULL */
    void* midi_data;
    const float** inputs; /* the caller's buffers, a frame at a time */
    float** outputs;
    float** planes; /* a block for each input and then each output */
};

static inline void report(BasinHostError* to, const Error* error)
{
    if (to)
        snprintf(to->message, sizeof to->message, "%s", error->message);
}

#endif
