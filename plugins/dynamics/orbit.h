/* Numerical tools for the ideal system, whatever its scales of time and size. All are [build]. */
#ifndef BASIN_DYNAMICS_ORBIT_H
#define BASIN_DYNAMICS_ORBIT_H

#include "history.h"

/* Points along one or more runs. Each is a row of values, and then the time spent there. */
typedef struct Orbit {
    const Equations* equations;
    uint32_t width; /* the number of values */
    size_t count;
    double* rows;
    History* history; /* scratch */
    double horizon_s; /* until when something may still happen, if it depends on the time */
} Orbit;

typedef struct Segment {
    size_t first, end;
} Segment;

typedef struct Extent {
    double low[MAX_STATES], high[MAX_STATES];
} Extent;

/* Each input is level + swing sin(rate t + phase). */
typedef struct Drive {
    double level[MAX_INPUTS], swing[MAX_INPUTS], rate[MAX_INPUTS], phase[MAX_INPUTS];
    double seconds;
} Drive;

typedef enum Outcome {
    RESTS,
    MOVES,
    DIVERGES,
    UNDEFINED, /* it reaches a place where the equations have no value */
} Outcome;

typedef struct Ending {
    Outcome outcome;
    uint32_t state; /* which diverges */
} Ending;

static inline double* orbit_point(const Orbit* self, size_t index)
{
    return self->rows + index * (self->width + 1);
}

static inline double orbit_dwell_s(const Orbit* self, size_t index)
{
    return orbit_point(self, index)[self->width];
}

/* Appends from 1 to `most` points. Without a `drive`, the inputs stay as in `start`. */
Ending orbit_run(Orbit* self, const double* start, const Drive* drive, size_t most);

Extent orbit_extent(const Orbit* self, Segment segment);

double orbit_seconds(const Orbit* self, Segment segment);

/* How fast the states swing, in radians a second: for a sine, its angular frequency. */
double orbit_rate(const Orbit* self, Segment segment);

/* The way from x to the nearest place on the segment, and its length in units of `radius`. */
double orbit_nearest(const Orbit* self, Segment segment, const double* radius, const double* x,
                     double* way);

#endif
