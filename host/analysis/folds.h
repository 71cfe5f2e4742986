/* Follows fixed points along a parameter, and finds the values at which they meet. */
#ifndef BASIN_ANALYSIS_FOLDS_H
#define BASIN_ANALYSIS_FOLDS_H

#include "analysis/fixed.h"

enum { BRANCHES_MAX_VALUES = 201 };

/* In rising order. */
typedef struct Bifurcations {
    double values[4 * BRANCHES_MAX_VALUES];
    size_t count;
} Bifurcations;

typedef struct Branches {
    /* Given: the fixed points at a value, also searched for from `near`; NULL on failure. */
    const FixedPoints* (*find)(void* data, double value, const FixedPoints* near, Error* error);
    void* data;
    size_t count;
    size_t most_points; /* where there are more, the search misses some, and no fold is sought */
    double values[BRANCHES_MAX_VALUES]; /* rising */

    /* Found. */
    const FixedPoints* points[BRANCHES_MAX_VALUES];
    Bifurcations folds, hopfs;
} Branches;

/* Adds a value, unless one is there already that is all but the same. */
void branches_note(const Branches* branches, Bifurcations* list, double value);

/* Finds the points and the folds. */
bool branches_follow(Branches* branches, Error* error);

#endif
