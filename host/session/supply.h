/* Sound and events that a session is given from files, in place of what its back end has for those
 * inputs. The channels keep to their names through every edit. */
#ifndef BASIN_SESSION_SUPPLY_H
#define BASIN_SESSION_SUPPLY_H

#include "engine/engine.h"

typedef struct SupplyBlock {
    const float* const* channels; /* or NULL for silence */
    EventReader events;
} SupplyBlock;

/* A zeroed one gives nothing. */
typedef struct Supply {
    void* data;
    uint32_t count;
    const char* const* names; /* of the input that each channel feeds; or NULL for none */

    /* In place of that, the channels feed all inputs in turn, and one more, their mix, feeds an
       input that is alone. */
    bool feeds_all;

    /* [audio] Once in each cycle. Real-time safe, unless it may wait. */
    SupplyBlock (*play)(void* data, uint32_t frames, bool may_wait);
} Supply;

/* One engine's inputs. */
typedef struct SupplyRoutes {
    uint32_t count;
    int* channels;         /* for each: the supply's, or -1 */
    const float** buffers; /* the audio thread's own */
} SupplyRoutes;

/* False if memory runs out. */
bool supply_route(SupplyRoutes* routes, const Supply* supply, const EngineInfo* info, Arena* arena);

/* [audio] The back end's buffers, with the block's in place of those that it feeds. */
AudioBuffers supply_buffers(const Supply* supply, const SupplyRoutes* routes,
                            const SupplyBlock* block, AudioBuffers own);

/* Two readers as one. Start with the readers. */
typedef struct EventMerge {
    EventReader readers[2];
    Event next[2];
    bool waiting[2], ended[2];
} EventMerge;

/* [audio] In the order of their frames. */
EventReader supply_merge(EventMerge* merge);

#endif
