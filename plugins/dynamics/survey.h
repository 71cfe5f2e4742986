/* Runs the ideal system, to learn what the neurons have to cover and how fast. All of it is
 * [build]. */
#ifndef BASIN_DYNAMICS_SURVEY_H
#define BASIN_DYNAMICS_SURVEY_H

#include "inputs.h"
#include "orbit.h"

#include <basin/nef.h>

enum { SURVEY_TRIAL_POINTS = 24000 /* about a hundred orbits */ };

#define MAX_PACE 1280.0 /* the kit takes no more steps than this asks for */

/* What one circuit covers. */
typedef struct Region {
    Segment free, driven; /* the points with the inputs at rest, and on the move; may be empty */
    double centre[MAX_STATES], radius[MAX_STATES];
    double least[MAX_STATES], most[MAX_STATES]; /* without a margin */
    Variables logarithms;                       /* positive states that span decades */
    double fastest;                             /* mode */
    double pace;                                /* seconds of the neurons' clock per model second */
} Region;

/* Start with the first five. */
typedef struct Survey {
    Equations equations; /* with just the inputs that move */
    InputRange ranges[MAX_INPUTS];
    double start[MAX_VALUES]; /* with the inputs at rest */
    bool has_start;           /* the user gave it */
    bool brief;               /* no neurons will rely on it */

    Orbit orbit;
    double* trial_rows;
    double nudged[MAX_VALUES]; /* the start, or just beside it if that is an unstable fixed point */
    bool given;                /* the user gave `radius` */
    bool lasting;              /* left alone, it keeps moving */
    bool unstable;             /* some values of the inputs make it diverge */
    bool diverges;             /* left alone */
    double rate;               /* of its swings, or else of its slowest mode, in radians a second */
    double longest_pause_s;    /* for which it stands all but still; 0 if it may do so for good */
    Extent usual;              /* what units=audio maps to -1..1 */
    Region home;               /* where it stays */
    Region approach;           /* the way there, if it starts far off; otherwise empty */
} Survey;

/* `radius` is that setting. The survey must not move afterwards. */
bool survey_take(Survey* self, Store* store, const BasinValue* radius);

/* Whether a whole turn of that state changes no slope. */
bool survey_is_periodic(const Survey* self, uint32_t state);

/* An empty orbit with room for SURVEY_TRIAL_POINTS, until this is called again. */
Orbit survey_trial(const Survey* self);

/* [audio] Whether the states have moved noticeably from `since`. If so, that becomes x. */
static inline bool region_move_on(const Region* self, uint32_t states, const double* x,
                                  double* since)
{
    bool moved = false;
    for (uint32_t d = 0; d < states; d++)
        moved |= fabs(x[d] - since[d]) > 0.03 * self->radius[d];
    for (uint32_t d = 0; moved && d < states; d++)
        since[d] = x[d];
    return moved;
}

/* [audio] How far from the region's middle the states are, in radii. */
static inline double region_distance(const Region* self, uint32_t states, const double* x)
{
    double farthest = 0;
    for (uint32_t d = 0; d < states; d++) {
        const double distance = fabs(x[d] - self->centre[d]) / self->radius[d];
        farthest = distance > farthest ? distance : farthest;
    }
    return farthest;
}

#endif
