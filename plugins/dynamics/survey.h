/* Runs the ideal system to learn what the neurons have to cover. */
#ifndef BASIN_DYNAMICS_SURVEY_H
#define BASIN_DYNAMICS_SURVEY_H

#include "orbit.h"

/* What one population covers. */
typedef struct Region {
    Segment free, driven; /* the points with the inputs at rest, and on the move; may be empty */
    double centre[MAX_STATES], radius[MAX_STATES];
    /* A positive state that spans decades gets a logarithmic axis. Otherwise these are 0. */
    double log_centre[MAX_STATES], log_radius[MAX_STATES];
    double pace; /* seconds of the neurons' clock per model second */
} Region;

typedef struct Survey {
    Orbit orbit;
    double start[MAX_VALUES];  /* with the inputs at rest */
    double nudged[MAX_VALUES]; /* the same, but just off an unstable fixed point */
    double low, high;          /* of the inputs */
    bool given;                /* the user gave `radius` */
    bool lasting;              /* left alone, it keeps moving */
    double rate;               /* of its swings, or else of its slowest mode, in radians a second */
    Extent usual;              /* what units=audio maps to -1..1 */
    Region home;               /* where it stays */
    Region approach;           /* the way there, if it starts far off; otherwise empty */
} Survey;

/* [audio] From state `d` in model units to its place s on the region's axis, and back. */
static inline double region_place(const Region* self, uint32_t d, double x)
{
    return self->log_radius[d] > 0
               ? (log(fmax(x, 1e-300)) - self->log_centre[d]) / self->log_radius[d]
               : (x - self->centre[d]) / self->radius[d];
}

static inline double region_value(const Region* self, uint32_t d, double s)
{
    return self->log_radius[d] > 0 ? exp(self->log_centre[d] + fmin(s, 1.5) * self->log_radius[d])
                                   : self->centre[d] + s * self->radius[d];
}

/* [build] From the settings `start`, `radius` and `span`. */
bool survey_take(Nef* nef, const Equations* equations, Survey* self);

#endif
