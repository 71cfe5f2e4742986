/* The recent past of some of a node's neurons, step by step. */
#ifndef BASIN_SCOPE_ACTIVITY_H
#define BASIN_SCOPE_ACTIVITY_H

#include "session/taps.h"

enum { ACTIVITY_NEURONS = 64, ACTIVITY_STEPS = 8192 };

typedef struct Step {
    float of[ACTIVITY_NEURONS];
} Step;

/* The neurons that are watched in one node. */
typedef struct Sample {
    NeuronTap* tap; /* NULL if the node shows no neurons */
    size_t steps_seen;
    uint32_t neurons, count;
    bool spiking;
    uint32_t order[ACTIVITY_NEURONS]; /* places in a Step, by the stimulus that each prefers */
} Sample;

/* It starts zeroed. Step n is at n % ACTIVITY_STEPS, and holds rates, or the spikes so far. */
typedef struct Activity {
    Step past[ACTIVITY_STEPS];
    uint64_t steps;
    double steps_per_s, counted_s;
    size_t counted_steps;
} Activity;

/* The count of spikes starts again here, while a float is still exact. */
#define ACTIVITY_WRAP 0x1p20f

/* Taps the node of that index, if it has neurons to show. False if memory runs out. */
bool activity_sample(Sample* sample, const EngineNode* node, uint32_t index, Taps* taps);

void activity_forget(Activity* activity);

/* Moves what has come into the past. The engine has run for `passed_s` since the last call. */
void activity_drain(Activity* activity, Sample* sample, double passed_s);

#endif
