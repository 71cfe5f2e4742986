/* Independent Poisson trains for many cells. */
#ifndef BASIN_DECISION_POISSON_H
#define BASIN_DECISION_POISSON_H

#include "cells.h"

#include <basin/nef.h>

/* [build] For a mean of at most 0.3 events a step. The mean comes out right to 1e-5 events. */
Background poisson_prepare(double mean);

/* [audio] Adds a step's events to `count` values, with a small mean that may change. The events of
   the whole group are counted, and each goes to a cell at random. */
void poisson_sparse(double mean, NefRandom* random, uint32_t count, float* slots);

#endif
