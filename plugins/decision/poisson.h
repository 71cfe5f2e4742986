/* Independent Poisson trains for many cells. */
#ifndef BASIN_DECISION_POISSON_H
#define BASIN_DECISION_POISSON_H

#include "cells.h"

/* [audio] For a mean of at most 0.3 events a step. The mean comes out right to 1e-5 events. */
Train poisson_train(double mean);

#endif
