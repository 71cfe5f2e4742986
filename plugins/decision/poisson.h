/* Independent Poisson trains for many cells. The events of a whole group are counted, and each goes
 * to a cell at random. That is exact, and costs a draw for each event instead of each cell. */
#ifndef BASIN_DECISION_POISSON_H
#define BASIN_DECISION_POISSON_H

#include "cells.h"

#include <basin/nef.h>

enum { MAX_EVENTS = 1024 };

typedef struct Background {
    double at_most[MAX_EVENTS]; /* the chance of so many events in all slots, or fewer */
} Background;

/* [build] `mean` is for one slot and step, and at most 0.3. */
void poisson_prepare(Background* background, double mean);

/* [audio] Adds a step's events to each of SLOTS values. */
void poisson_background(const Background* background, NefRandom* random, float* slots);

/* [audio] The same for `count` values, with a small mean that may change. */
void poisson_sparse(double mean, NefRandom* random, uint32_t count, float* slots);

#endif
