/* Carries what some of a node's neurons do, step by step, from the audio thread to one reader.
 *
 * A plugin has room for one watcher. That is a probe, which passes each step on to all taps on its
 * node. An instance keeps its watcher when it moves to a new engine, so probes last as long as the
 * session; nodes of one name and size share one, so that reloading adds none. */
#ifndef BASIN_SESSION_NEURON_TAP_H
#define BASIN_SESSION_NEURON_TAP_H

#include "engine/engine.h"
#include "util/ring.h"

#include <stdatomic.h>

typedef struct Probe Probe;

/* Start with {0}. */
typedef struct Probes {
    Arena arena;
    Probe* first;
} Probes;

typedef struct NeuronTap {
    struct NeuronTap* next;
    Arena arena;
    Probe* probe;
    uint32_t count;
    uint32_t* neurons;
    Ring* ring;
    atomic_size_t steps_run; /* including those that found no room */

    /* For a reader who takes only samples: how many more steps it wants. A node is not watched
       while no tap wants any, if its plugin allows that. */
    bool sampled;
    atomic_uint steps_wanted;

    /* The audio thread's own. */
    struct NeuronTap* next_on_probe;
    float* step;
    uint32_t filled, latest_first;
    bool begun;
    void* instance;
    void (*watch)(void* instance, BasinWatcher watcher, void* data); /* NULL if it must stay on */
} NeuronTap;

/* For the reader. A step has a value for each of the tap's neurons: its spikes, or its rate. It can
   be read once the next has begun. */
size_t neuron_tap_waiting(const NeuronTap* tap);
void neuron_tap_read(NeuronTap* tap, float* step);

/* For taps.c. Each gives NULL if memory runs out. */
Probe* probes_attach(Probes* probes, const EngineNode* node);
void probes_free(Probes* probes);
NeuronTap* neuron_tap_new(Probe* probe, const uint32_t* neurons, uint32_t count, uint32_t steps);
void neuron_tap_free(NeuronTap* tap);

/* [audio] */
void neuron_tap_connect(NeuronTap* tap);
void neuron_tap_switch(const NeuronTap* tap); /* its node's watcher, as all its taps want */
void probe_disconnect_all(Probe* probe);

#endif
