/* Runs the ideal system to learn what the neurons have to cover. All of it is [build]. */
#ifndef BASIN_DYNAMICS_SURVEY_H
#define BASIN_DYNAMICS_SURVEY_H

#include "orbit.h"

/* What one population covers. */
typedef struct Region {
    Stretch free, driven; /* the points with the inputs at rest, and on the move; may be empty */
    double centre[MAX_STATES], radius[MAX_STATES];
    double pace; /* seconds of the neurons' clock per model second */
} Region;

typedef struct Survey {
    Orbit orbit;
    double start[MAX_VALUES];  /* with the inputs at rest */
    double nudged[MAX_VALUES]; /* the same, but just off an unstable fixed point */
    double low, high;          /* of the inputs */
    bool given;                /* the user gave `radius` */
    bool lasting;              /* left alone, it keeps moving */
    Box usual;                 /* what units=audio maps to -1..1 */
    Region home;               /* where it stays */
    Region approach;           /* the way there, if it starts far off; otherwise empty */
} Survey;

/* From the settings `start`, `radius` and `span`. */
bool survey_take(Nef* nef, const Equations* equations, Survey* self);

#endif
