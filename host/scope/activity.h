/* Carries what some of a node's neurons do, step by step, from the audio thread to the view.
   It outlives the taps, because an instance keeps its watcher when it moves to a new engine. */
#ifndef BASIN_SCOPE_ACTIVITY_H
#define BASIN_SCOPE_ACTIVITY_H

#include "engine/engine.h"
#include "util/ring.h"

#include <stdatomic.h>

enum { ACTIVITY_NEURONS = 64, ACTIVITY_STEPS = 8192 };

typedef struct Step {
    float of[ACTIVITY_NEURONS];
} Step;

typedef struct Electrodes Electrodes;

/* The neurons that are watched in one node. */
typedef struct Sample {
    Electrodes* electrodes; /* NULL if the node shows no neurons */
    uint32_t neurons, count;
    bool spiking;
    uint8_t order[ACTIVITY_NEURONS]; /* places in a Step, by the stimulus that each prefers */
} Sample;

typedef struct Activity {
    Arena arena;
    Electrodes* electrodes; /* a list of all that were ever made */
    _Atomic(Electrodes*) heard;
    Ring* ring;                /* of steps */
    atomic_size_t steps_taken; /* including those that found no room */

    /* The view's own. Step n is at n % ACTIVITY_STEPS, and holds rates, or the spikes so far. */
    Step past[ACTIVITY_STEPS];
    uint64_t steps;
    double steps_per_s, counted_s;
    size_t counted_from;
} Activity;

/* The count of spikes starts again here, while a float is still exact. */
#define ACTIVITY_WRAP 0x1p20f

Activity* activity_new(void);
void activity_free(Activity* activity);

/* Sets the node's watcher, if it has neurons to show. False if memory runs out. */
bool activity_watch(Activity* activity, const EngineNode* node, Sample* sample);

/* From now on only this sample is heard. */
void activity_select(Activity* activity, const Sample* sample);

/* Moves what has come into the past. The engine has run for `passed_s` since the last call. */
void activity_drain(Activity* activity, const Sample* sample, double passed_s);

#endif
