/* Finds the fixed points of a flow, and tells their kinds. */
#ifndef BASIN_ANALYSIS_FIXED_H
#define BASIN_ANALYSIS_FIXED_H

#include "analysis/field.h"
#include "util/arena.h"

enum { FIXED_MAX_POINTS = 256 };

typedef enum FixedKind {
    FIXED_STABLE,
    FIXED_UNSTABLE,
    FIXED_SADDLE,
    FIXED_NEUTRAL,
    FIXED_KINDS,
} FixedKind;

extern const char* const fixed_kind_names[FIXED_KINDS];

typedef struct FixedPoint {
    double* state;
    double* eigenvalues; /* pairs of real and imaginary part, the largest real part first */
    FixedKind kind;
    bool singular; /* an eigenvalue is 0, as on a line of fixed points */
} FixedPoint;

typedef struct FixedPoints {
    FixedPoint points[FIXED_MAX_POINTS]; /* in the order of their states */
    size_t count;
    double gap; /* the field_distance() of the closest two, or infinity */
} FixedPoints;

/* The width of the widest box in which the search starts, around the middle of the bounds. */
double fixed_far_width(const Field* field, size_t state);

/* Searches from `starts` places, and from the points of `near`, which may be NULL. */
FixedPoints* fixed_find(Arena* arena, const Field* field, size_t starts, const FixedPoints* near,
                        Error* error);

#endif
