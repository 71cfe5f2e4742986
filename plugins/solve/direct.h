/* Decoders by a Cholesky factorisation. All of it is [build]. */
#ifndef BASIN_SOLVE_DIRECT_H
#define BASIN_SOLVE_DIRECT_H

#include "solve/decoders.h"

/* Decoders that allow for less noise than this, in spikes a step, would feel rounded rates. */
#define NEF_LEAST_DEVIATION_TO_ROUND 5e-4

typedef struct NefDirect NefDirect;

/* Forms and factors the matrix, or gives NULL. It keeps its arguments, and overwrites
   `neurons->activity`. */
NefDirect* nef_direct_new(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit);
void nef_direct_free(NefDirect* direct); /* accepts NULL */

/* Fills `neurons->decoders`, for the fit's targets as they are now. If the neurons do not outnumber
   the points, those must be the ones that it was formed with. */
bool nef_direct_solve(NefDirect* direct);

/* If the neurons outnumber the points: replaces each term's values by (A'A + r I)^-1 times them. */
void nef_direct_divide(NefDirect* direct, double* by_point);

#endif
