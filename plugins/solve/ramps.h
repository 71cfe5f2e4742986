/* Least-squares decoders for neurons whose rate is a ramp. [build] */
#ifndef BASIN_SOLVE_RAMPS_H
#define BASIN_SOLVE_RAMPS_H

#include "solve/decoders.h"

/* Fits each term as a constant, plus a factor times each value of x, plus what the neurons decode.
   Only the decoders are regularised, so they take no more than they have to. `weights` has one for
   each point, and `affine` gets 1 + dimensions numbers for each term. */
bool nef_solve_ramps(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit,
                     const double* weights, double* affine);

#endif
