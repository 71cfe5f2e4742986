#include "scope/activity.h"

#include "analysis/neurons.h"

bool activity_sample(Sample* sample, const EngineNode* node, uint32_t index, Taps* taps)
{
    const BasinActivity* table = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    *sample = (Sample){0};
    if (!table || table->neurons == 0)
        return true;
    const uint32_t neurons = table->neurons;
    const uint32_t count = neurons < ACTIVITY_NEURONS ? neurons : ACTIVITY_NEURONS;
    sample->neurons = neurons;
    sample->spiking = table->spiking;

    /* The odd offsets keep in step with no pattern, such as neurons of alternating sign. */
    uint32_t picks[ACTIVITY_NEURONS];
    for (uint32_t i = 0; i < count; i++)
        picks[i] =
            (uint32_t)((uint64_t)i * neurons / count) + (i * 2654435761U >> 16) % (neurons / count);

    Arena scratch = {0};
    const uint32_t* sorted = neurons_pick(
        &scratch, &(Group){&(Member){.node = node, .neurons = neurons}, 1, neurons}, neurons, true);
    for (uint32_t rank = 0; sorted && rank < neurons; rank++)
        for (uint32_t i = 0; i < count; i++)
            if (picks[i] == sorted[rank])
                sample->order[sample->count++] = (uint8_t)i;
    if (sorted)
        sample->tap = taps_add_neurons(taps, index, picks, count, ACTIVITY_STEPS);
    arena_free(&scratch);
    return sample->tap != NULL;
}

void activity_forget(Activity* activity)
{
    activity->steps = activity->counted_steps = 0;
    activity->steps_per_s = activity->counted_s = 0;
}

void activity_drain(Activity* activity, Sample* sample, double passed_s)
{
    if (!sample->tap)
        return;
    for (size_t left = neuron_tap_waiting(sample->tap); left > 0; left--) {
        const Step* before = &activity->past[(activity->steps - 1) % ACTIVITY_STEPS];
        Step step = {0};
        neuron_tap_read(sample->tap, step.of);
        for (int i = 0; i < ACTIVITY_NEURONS; i++)
            step.of[i] = isfinite(step.of[i]) ? step.of[i] : 0;
        for (int i = 0; sample->spiking && i < ACTIVITY_NEURONS; i++) {
            const float total = step.of[i] + before->of[i];
            step.of[i] = total >= 0 && total < ACTIVITY_WRAP ? total : 0;
        }
        activity->past[activity->steps++ % ACTIVITY_STEPS] = step;
    }
    const size_t passed_steps = sample->tap->steps_run - sample->steps_seen;
    sample->steps_seen += passed_steps;
    activity->counted_steps += passed_steps;
    activity->counted_s += passed_s;
    if (activity->counted_s >= 0.5) {
        activity->steps_per_s = (double)activity->counted_steps / activity->counted_s;
        activity->counted_steps = 0;
        activity->counted_s = 0;
    }
}
