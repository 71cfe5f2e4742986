/* The extension `activity`: what each neuron does, step by step.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_ACTIVITY_H
#define BASIN_EXT_ACTIVITY_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_ACTIVITY "activity"

/* Told what the neurons from `first` on did in one step. */
typedef void (*BasinWatcher)(void* data, uint32_t first, uint32_t count, const float* activity);

/* Told of some of the neurons that fired in a step, in any order and once for each spike. `frame`
   counts those that the instance has run since the watch began. */
typedef void (*BasinSpikeWatcher)(void* data, uint64_t frame, const uint32_t* neurons,
                                  uint32_t count);

typedef struct BasinActivity {
    uint32_t struct_size;
    uint32_t neurons;
    bool spiking; /* activity is a number of spikes; otherwise it is a rate */

    /* From now on `run` calls the watcher in each step. NULL ends that. */
    void (*watch)(void* instance, BasinWatcher watcher, void* data);

    /* Likewise, and independent of that. It costs much less, and may be NULL. */
    void (*watch_spikes)(void* instance, BasinSpikeWatcher watcher, void* data);

    /* `watch` is [audio], and a watcher may call it. So a host can watch only now and then. */
    bool switches_instantly;
} BasinActivity;

#ifdef __cplusplus
}
#endif
#endif
