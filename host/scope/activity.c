#include "scope/activity.h"

#include "analysis/neurons.h"

bool activity_sample(Sample* sample, const EngineNode* node, uint32_t index, Taps* taps)
{
    const BasinActivity* table = node_extension(node, BASIN_EXTENSION_ACTIVITY);
    *sample = (Sample){0};
    if (!table || table->neurons == 0)
        return true;
    uint32_t picks[ACTIVITY_NEURONS];
    sample->neurons = table->neurons;
    sample->spiking = table->spiking;
    sample->count = neurons_sample(node, ACTIVITY_NEURONS, picks, sample->order);
    sample->tap = taps_add_neurons(taps, index, picks, sample->count, ACTIVITY_STEPS);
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
