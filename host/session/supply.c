#include "session/supply.h"

bool supply_route(SupplyRoutes* routes, const Supply* supply, const EngineInfo* info, Arena* arena)
{
    routes->count = info->input_count;
    routes->channels = ARENA_NEW(arena, int, routes->count);
    routes->buffers = ARENA_NEW(arena, const float*, routes->count);
    if (!routes->channels || !routes->buffers)
        return false;
    for (uint32_t i = 0; i < routes->count; i++)
        routes->channels[i] = -1;
    for (uint32_t i = 0; i < supply->count; i++) {
        const int input = supply->names[i] ? info_find_input(info, supply->names[i]) : -1;
        if (input >= 0)
            routes->channels[input] = (int)i;
    }
    return true;
}

AudioBuffers supply_buffers(const Supply* supply, const SupplyRoutes* routes,
                            const SupplyBlock* block, AudioBuffers own)
{
    for (uint32_t i = 0; i < routes->count; i++) {
        const int channel = !supply->feeds_all
                                ? routes->channels[i]
                                : (int)(routes->count == 1 ? supply->count : i % supply->count);
        const float* const* source = channel < 0 ? own.inputs : block->channels;
        routes->buffers[i] = source ? source[channel < 0 ? i : (uint32_t)channel] : NULL;
    }
    return (AudioBuffers){routes->buffers, own.outputs};
}

/* A reader is asked again only once its last event is done with, whose bytes it only lent. */
static bool read_merged(void* data, Event* event)
{
    EventMerge* merge = data;
    for (int i = 0; i < 2; i++)
        if (!merge->waiting[i] && !merge->ended[i]) {
            merge->waiting[i] = event_read(merge->readers[i], &merge->next[i]);
            merge->ended[i] = !merge->waiting[i];
        }
    const int first =
        !merge->waiting[0] || (merge->waiting[1] && merge->next[1].frame < merge->next[0].frame);
    if (!merge->waiting[first])
        return false;
    *event = merge->next[first];
    merge->waiting[first] = false;
    return true;
}

EventReader supply_merge(EventMerge* merge)
{
    return (EventReader){read_merged, merge};
}
