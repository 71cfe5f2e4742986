#include "scope/activity.h"

#include "analysis/neurons.h"
#include "util/text.h"

#include <stdlib.h>

/* A watcher's data. Nodes of one name and size share it, so that reloading adds none. */
struct Electrodes {
    Electrodes* next;
    Activity* activity;
    const char* node;
    uint32_t neurons, count;
    uint32_t picks[ACTIVITY_NEURONS]; /* ascending */

    /* The audio thread's own. */
    Step step;
    uint32_t previous_first, next_pick;
};

Activity* activity_new(void)
{
    Activity* activity = calloc(1, sizeof *activity);
    if (activity)
        activity->ring = ring_new(ACTIVITY_STEPS, sizeof(Step));
    if (activity && activity->ring)
        return activity;
    free(activity);
    return NULL;
}

void activity_free(Activity* activity)
{
    if (!activity)
        return;
    ring_free(activity->ring);
    arena_free(&activity->arena);
    free(activity);
}

/* Each population reports on its own, so a step is over when the numbers start again. */
static void watch(void* data, uint32_t first, uint32_t count, const float* values)
{
    Electrodes* electrodes = data;
    Activity* activity = electrodes->activity;
    if (activity->heard != electrodes)
        return;
    if (first <= electrodes->previous_first) {
        if (ring_room(activity->ring))
            ring_write(activity->ring, &electrodes->step, 1);
        atomic_store_explicit(&activity->steps_taken, activity->steps_taken + 1,
                              memory_order_relaxed);
        electrodes->step = (Step){0};
        electrodes->next_pick = 0;
    }
    uint32_t i = electrodes->next_pick;
    for (; i < electrodes->count && electrodes->picks[i] < first + count; i++)
        if (electrodes->picks[i] >= first)
            electrodes->step.of[i] = values[electrodes->picks[i] - first];
    electrodes->next_pick = i;
    electrodes->previous_first = first;
}

static Electrodes* electrodes_for(Activity* activity, const char* node, uint32_t neurons)
{
    for (Electrodes* old = activity->electrodes; old; old = old->next)
        if (old->neurons == neurons && text_equal(old->node, node))
            return old;
    Electrodes* made = ARENA_NEW(&activity->arena, Electrodes, 1);
    const char* name = arena_text(&activity->arena, node, strlen(node));
    if (!made || !name)
        return NULL;
    *made = (Electrodes){.next = activity->electrodes,
                         .activity = activity,
                         .node = name,
                         .neurons = neurons,
                         .count = neurons < ACTIVITY_NEURONS ? neurons : ACTIVITY_NEURONS};
    /* The odd offsets keep in step with no pattern, such as neurons of alternating sign. */
    const uint32_t gap = neurons / made->count;
    for (uint32_t i = 0; i < made->count; i++)
        made->picks[i] =
            (uint32_t)((uint64_t)i * neurons / made->count) + (i * 2654435761U >> 16) % gap;
    return activity->electrodes = made;
}

bool activity_watch(Activity* activity, const EngineNode* node, Sample* sample)
{
    const BasinActivity* table = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    *sample = (Sample){0};
    if (!table || table->neurons == 0)
        return true;
    Arena scratch = {0};
    Electrodes* electrodes = electrodes_for(activity, node->name, table->neurons);
    const uint32_t* sorted = neurons_pick(&scratch, node, table->neurons, table->neurons, true);
    const bool ok = electrodes && sorted;
    if (ok) {
        *sample = (Sample){electrodes, table->neurons, 0, table->spiking, {0}};
        for (uint32_t rank = 0; rank < table->neurons; rank++)
            for (uint32_t i = 0; i < electrodes->count; i++)
                if (electrodes->picks[i] == sorted[rank])
                    sample->order[sample->count++] = (uint8_t)i;
        table->watch(node->instance, watch, electrodes);
    }
    arena_free(&scratch);
    return ok;
}

void activity_select(Activity* activity, const Sample* sample)
{
    if (activity->heard == sample->electrodes)
        return;
    activity->heard = sample->electrodes;
    for (size_t left = ring_waiting(activity->ring); left > 0; left--)
        ring_read(activity->ring, &(Step){0}, 1);
    activity->steps = 0;
    activity->steps_per_s = activity->counted_s = 0;
    activity->counted_from = activity->steps_taken;
}

void activity_drain(Activity* activity, const Sample* sample, double passed_s)
{
    for (size_t left = ring_waiting(activity->ring); left > 0; left--) {
        const Step* before = &activity->past[(activity->steps - 1) % ACTIVITY_STEPS];
        Step step;
        ring_read(activity->ring, &step, 1);
        for (int i = 0; i < ACTIVITY_NEURONS; i++)
            step.of[i] = isfinite(step.of[i]) ? step.of[i] : 0;
        for (int i = 0; sample->spiking && i < ACTIVITY_NEURONS; i++) {
            const float total = step.of[i] + before->of[i];
            step.of[i] = total >= 0 && total < ACTIVITY_WRAP ? total : 0;
        }
        activity->past[activity->steps++ % ACTIVITY_STEPS] = step;
    }
    activity->counted_s += passed_s;
    if (activity->counted_s >= 0.5) {
        const size_t taken = activity->steps_taken;
        activity->steps_per_s = (double)(taken - activity->counted_from) / activity->counted_s;
        activity->counted_from = taken;
        activity->counted_s = 0;
    }
}
