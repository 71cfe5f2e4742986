/* An LV2 plugin that has been found, given its state and activated. All of this is [build], unless
 * it is marked. */
#ifndef BASIN_LV2_NODE_GUEST_H
#define BASIN_LV2_NODE_GUEST_H

#include "lv2/node/binary.h"
#include "lv2/node/sequences.h"

/* Start with {0}. It must not move. */
typedef struct Guest {
    Arena arena;
    LilvWorld* world;
    const LilvPlugin* plugin;
    Binary binary;
    LilvState *default_state, *preset;
    LilvInstance instance;
    bool active;
    Features features;
    Ports ports;
    Sequences sequences;
    float* firsts; /* each input's value at the start */
    uint32_t block_frames, latency_frames;
} Guest;

/* `preset` may be "", and `block_frames` 0 for as few as it can take. Call guest_close() whatever
   the result. */
bool guest_open(Guest* self, const BasinConfig* config, const char* uri, const char* preset,
                uint32_t block_frames, Error* error);
void guest_close(Guest* self);

/* [audio] One block, whose first frame is that many from the start. */
void guest_run(Guest* self, uint64_t first);

/* LV2 has only this way to reset a plugin, and it may allocate and wait. */
void guest_reactivate(Guest* self);

#endif
