/* What decoders are fitted to. */
#ifndef BASIN_SOLVE_FIT_H
#define BASIN_SOLVE_FIT_H

#include <stddef.h>

typedef struct NefFit {
    size_t points;
    const float* x;        /* for each point, what the neurons encode */
    const double* targets; /* for each term, its value at every point */
    double deviation;      /* of the noise to be robust against, in spikes a step */
} NefFit;

#endif
