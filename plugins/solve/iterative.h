/* Decoders for a population with many more neurons than points. [build] */
#ifndef BASIN_SOLVE_ITERATIVE_H
#define BASIN_SOLVE_ITERATIVE_H

#include "solve/decoders.h"

typedef enum NefOutcome {
    NEF_SOLVED,
    NEF_UNSUITED, /* the direct way is quicker, or this one has not converged */
    NEF_FAILED,
} NefOutcome;

/* As nef_solve_decoders(). */
NefOutcome nef_solve_iteratively(const NefSolver* solver, const NefNeurons* neurons,
                                 const NefFit* fit);

#endif
