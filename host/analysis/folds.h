/* Follows fixed points along a parameter, and finds the values at which they meet. */
#ifndef BASIN_ANALYSIS_FOLDS_H
#define BASIN_ANALYSIS_FOLDS_H

#include "analysis/fixed.h"

enum { BRANCHES_MAX_VALUES = 201 };

typedef struct Branches {
    /* Given: the fixed points at a value, also searched for from `near`; NULL on failure. */
    const FixedPoints* (*find)(void* data, double value, const FixedPoints* near, Error* error);
    void* data;
    size_t count;
    size_t most_points; /* where there are more, the search misses some, and no fold is sought */
    double values[BRANCHES_MAX_VALUES]; /* rising */

    /* Found. */
    const FixedPoints* points[BRANCHES_MAX_VALUES];
    double folds[4 * BRANCHES_MAX_VALUES];
    size_t fold_count;
} Branches;

bool branches_follow(Branches* branches, Error* error);

#endif
