/* The eigenvalues of the Jacobian, per second. Delays count as 0. [build] */
#ifndef BASIN_DYNAMICS_MODES_H
#define BASIN_DYNAMICS_MODES_H

#include "equations.h"

typedef struct Modes {
    double fastest, slowest; /* moduli; the slowest of those that are not 0 */
    double growth;           /* the largest real part */
} Modes;

/* All 0 where the equations have no value. */
Modes modes_at(const Equations* equations, const double* values);

#endif
