/* Least-squares decoders. All of it is [build]. */
#ifndef BASIN_SOLVE_DECODERS_H
#define BASIN_SOLVE_DECODERS_H

#include "kernel/kernel.h"
#include "solve/blas.h"
#include "solve/fit.h"

typedef struct NefSolver {
    const NefKernel* kernel;
    const BasinConfig* config; /* or NULL; asked whether the build is abandoned */
    BasinError* error;         /* gets the cause of a failure */
} NefSolver;

/* Fills `neurons->decoders`, the same from run to run. It overwrites `neurons->activity`. Time and
 * memory grow in proportion to the neurons, once these outnumber the points. */
bool nef_solve_decoders(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit);

/* Turns a symmetric, column-major matrix C into the lower triangle L with L L' = C. */
bool nef_cholesky(const NefBlas* blas, double* matrix, size_t order, BasinError* error);

/* Replaces `right` by C^-1 right, and C by L. */
bool nef_solve_positive(const NefBlas* blas, double* matrix, size_t order, double* right,
                        size_t columns, BasinError* error);

/* False, with that as the cause, once the build has been abandoned. */
bool nef_solver_is_wanted(const NefSolver* solver);

#endif
