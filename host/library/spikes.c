/* Watches a libbasin player's spikes. */
#include "library/handles.h"

static void tell_list(void* data, uint64_t frame, const uint32_t* neurons, uint32_t count)
{
    const SpikeWatch* watch = data;
    watch->handler(watch->data, watch->first_frame + frame, neurons, count);
}

static void tell_activity(void* data, uint32_t first, uint32_t count, const float* spikes)
{
    const SpikeWatch* watch = data;
    uint32_t list[256], listed = 0;
    for (uint32_t i = 0; i < count; i++)
        for (int left = (int)spikes[i]; left > 0; left--) {
            list[listed++] = first + i;
            if (listed == BASIN_COUNT(list)) {
                watch->handler(watch->data, watch->player->frame, list, listed);
                listed = 0;
            }
        }
    if (listed)
        watch->handler(watch->data, watch->player->frame, list, listed);
}

int basin_player_watch(BasinPlayer* player, const char* node, BasinSpikeHandler handler, void* data,
                       BasinHostError* error)
{
    const int index = basin_player_find(player, BASIN_PART_NODE, node, error);
    if (index < 0)
        return -1;
    const EngineNode* built = engine_node(player->engine, (uint32_t)index);
    const BasinActivity* activity = node_extension(built, BASIN_EXTENSION_ACTIVITY);
    if (!activity || !activity->spiking || !activity->neurons) {
        Error reason;
        (void)FAIL(&reason, "the node '%s' (%s) has no spiking neurons", node, built->plugin->name);
        report(error, &reason);
        return -1;
    }
    /* A voice that sleeps loses count of the frames. */
    const bool lists = activity->struct_size > offsetof(BasinActivity, watch_spikes) &&
                       activity->watch_spikes && !engine_graph(player->engine)->voicing_count;
    SpikeWatch* watch = &player->watches[index];
    player->by_frames_count -= watch->by_frames;
    *watch = (SpikeWatch){player, handler, data, handler && !lists, player->frame};
    player->by_frames_count += watch->by_frames;
    if (lists)
        activity->watch_spikes(built->instance, handler ? tell_list : NULL, watch);
    else
        activity->watch(built->instance, handler ? tell_activity : NULL, watch);
    return (int)activity->neurons;
}
