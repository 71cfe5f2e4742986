/* The extension `activity`: passes what the neurons do to whoever watches. */
#include "nef/instance.h"

static void watch(void* instance, BasinWatcher watcher, void* data)
{
    Nef* nef = instance;
    nef->watcher = watcher;
    nef->watcher_data = data;
}

void nef_offer_activity(Nef* nef, uint32_t neurons, bool spiking)
{
    nef->activity = (BasinActivity){.struct_size = sizeof(BasinActivity),
                                    .neurons = neurons,
                                    .spiking = spiking,
                                    .watch = watch};
}

bool nef_is_watched(const Nef* nef)
{
    return nef->watcher && !nef->steady;
}

void nef_report(const Nef* nef, uint32_t first, uint32_t count, const float* activity)
{
    if (nef_is_watched(nef))
        nef->watcher(nef->watcher_data, first, count, activity);
}
