/* The coordinates in which a circuit's neurons hold a region, and points that lie where the system
 * goes. A source (see terms.h) spans about -1..1 on its axis. */
#ifndef BASIN_DYNAMICS_AXES_H
#define BASIN_DYNAMICS_AXES_H

#include "survey.h"
#include "terms.h"

typedef struct Axes {
    const Survey* survey;
    const Region* region;
    const Terms* terms;
    double centre[MAX_VARIABLES], radius[MAX_VARIABLES];
    double longest_s; /* of the survey's steps with the inputs at rest */
} Axes;

/* [build] */
void axes_init(Axes* self, const Survey* survey, const Region* region, const Terms* terms);

/* [audio] From a source in model units to its place on its axis, and back. */
static inline double axes_place(const Axes* self, uint32_t source, double x)
{
    const bool logarithmic = self->terms->logarithms & variable_bit(source);
    return ((logarithmic ? log(fmax(x, 1e-300)) : x) - self->centre[source]) / self->radius[source];
}

static inline double axes_value(const Axes* self, uint32_t source, double place)
{
    return self->terms->logarithms & variable_bit(source)
               ? exp(self->centre[source] + fmin(place, 1.5) * self->radius[source])
               : self->centre[source] + place * self->radius[source];
}

/* [audio] The places of the sources after the states, and the forcing in model units. */
void axes_place_others(const Axes* self, const double* values, double* places, double* forcing);

/* [build] The places of all sources, at a point that the survey passed. */
void axes_draw(const Axes* self, NefRandom* random, double* places);

#endif
