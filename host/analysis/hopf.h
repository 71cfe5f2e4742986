/* Finds where a fixed point gains or loses a cycle, as a pair of its eigenvalues crosses the
 * imaginary axis. */
#ifndef BASIN_ANALYSIS_HOPF_H
#define BASIN_ANALYSIS_HOPF_H

#include "analysis/folds.h"

/* After branches_follow(). `field` is the one that `branches->find` moves. */
bool hopf_find(Branches* branches, const Field* field, Error* error);

#endif
