/* The extension `activity`: passes what the neurons do to whoever watches. */
#include "nef/instance.h"

static void watch(void* instance, BasinWatcher watcher, void* data)
{
    Nef* nef = instance;
    nef->watcher = watcher;
    nef->watcher_data = data;
}

static void watch_spikes(void* instance, BasinSpikeWatcher watcher, void* data)
{
    Nef* nef = instance;
    nef->spike_watcher = watcher;
    nef->spike_data = data;
    nef->frames_run = 0;
}

/* Only the clock knows the frame of a step. */
void nef_offer_activity(Nef* nef, uint32_t neurons, bool spiking)
{
    nef->activity =
        (BasinActivity){.struct_size = sizeof(BasinActivity),
                        .neurons = neurons,
                        .spiking = spiking,
                        .watch = watch,
                        .switches_instantly = true,
                        .watch_spikes = spiking && !nef->network->run ? watch_spikes : NULL};
}

bool nef_is_watched(const Nef* nef)
{
    return (nef->watcher || nef->spike_watcher) && !nef->steady;
}

static void report_list(const Nef* nef, const uint32_t* list, uint32_t count)
{
    if (count)
        nef->spike_watcher(nef->spike_data, nef->step_frame, list, count);
}

bool nef_report_spikes(const Nef* nef, const uint32_t* neurons, uint32_t count)
{
    if (!nef->watcher && nef_is_watched(nef))
        report_list(nef, neurons, count);
    return !nef->watcher;
}

static void list_spikes(const Nef* nef, uint32_t first, uint32_t count, const float* activity)
{
    uint32_t list[NEF_LISTED_AT_ONCE], listed = 0;
    for (uint32_t i = 0; i < count; i++) {
        int left = (int)activity[i];
        do { /* no branch on whether it fired, which could not be foretold */
            list[listed] = first + i;
            listed += left > 0;
            if (listed == NEF_LISTED_AT_ONCE) {
                report_list(nef, list, listed);
                listed = 0;
            }
        } while (--left > 0);
    }
    report_list(nef, list, listed);
}

void nef_report(const Nef* nef, uint32_t first, uint32_t count, const float* activity)
{
    if (nef->watcher && !nef->steady)
        nef->watcher(nef->watcher_data, first, count, activity);
    if (nef->spike_watcher && !nef->steady)
        list_spikes(nef, first, count, activity);
}

void nef_report_voltages(const Nef* nef, uint32_t first, const float* voltages,
                         const uint32_t* names, size_t count)
{
    uint32_t list[NEF_LISTED_AT_ONCE];
    for (size_t done = 0; done < count; done += NEF_LISTED_AT_ONCE) {
        const uint32_t listed = nef->kernel->list_negative(
            voltages + done, names + done,
            count - done < NEF_LISTED_AT_ONCE ? count - done : NEF_LISTED_AT_ONCE, list);
        for (uint32_t i = 0; first && i < listed; i++)
            list[i] += first;
        report_list(nef, list, listed);
    }
}
