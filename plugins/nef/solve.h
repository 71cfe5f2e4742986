/* Least-squares decoders. */
#ifndef BASIN_NEF_SOLVE_H
#define BASIN_NEF_SOLVE_H

#include "instance.h"

typedef struct NefFit {
    size_t points;
    const float* x;        /* for each point, what the neurons encode */
    const double* targets; /* for each term, its value at every point */
    double deviation;      /* of the noise to be robust against, in spikes a step */
} NefFit;

/* Fills `neurons->decoders`, the same from run to run. It overwrites `neurons->activity`. Time and
 * memory grow in proportion to the neurons, once these outnumber the points. */
bool nef_solve_decoders(Nef* nef, const NefNeurons* neurons, const NefFit* fit);

/* Turns a symmetric, column-major matrix C into the lower triangle L with L L' = C. */
bool nef_cholesky(Nef* nef, double* matrix, size_t order);

#endif
