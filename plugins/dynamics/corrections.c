#include "corrections.h"

#include <string.h>

#define CLOSED 0.003 /* in radii */
#define PULL 0.1     /* per radian of the orbit */
#define GROWTH 0.1   /* the least that a focus repels by, per radian of its turning */

static double distance(const Survey* survey, const double* a, const double* b)
{
    double square = 0;
    for (uint32_t d = 0; d < survey->orbit.equations->states; d++)
        square += pow((a[d] - b[d]) / survey->home.radius[d], 2);
    return sqrt(square);
}

static void find_loop(const Survey* survey, Corrections* self)
{
    const Orbit* orbit = &survey->orbit;
    const double *radius = survey->home.radius, *start = orbit_point(orbit, 0);
    const size_t end = survey->home.free.end;
    double way[MAX_STATES];
    size_t k = 0;
    while (k < end && distance(survey, orbit_point(orbit, k), start) < 0.5)
        k++;
    while (k < end / 4 &&
           orbit_nearest(orbit, (Segment){.first = k, .end = k + 2}, radius, start, way) > CLOSED)
        k++;
    if (k >= end / 4)
        return;
    self->loop = (Segment){.end = k + 2};
    for (size_t late = end / 2; late < end; late += end / 40)
        if (orbit_nearest(orbit, self->loop, radius, orbit_point(orbit, late), way) > 2 * CLOSED)
            return;
    self->pull = PULL * orbit_rate(orbit, self->loop);
}

static void find_holes(const Survey* survey, Corrections* self)
{
    const Orbit* orbit = &survey->orbit;
    const Segment late = {.first = survey->home.free.end / 2, .end = survey->home.free.end};
    for (size_t k = late.first; k < late.end && self->holes < MAX_HOLES; k += late.end / 100) {
        Hole* hole = &self->hole[self->holes];
        memcpy(hole->centre, orbit_point(orbit, k), orbit->width * sizeof(double));
        bool fresh = find_fixed_point(orbit->equations, survey->home.radius, hole->centre) &&
                     distance(survey, hole->centre, survey->home.centre) < 1;
        for (uint32_t i = 0; fresh && i < self->holes; i++)
            fresh = distance(survey, hole->centre, self->hole[i].centre) > CLOSED;
        if (!fresh)
            continue;
        const Modes modes = modes_at(orbit->equations, hole->centre);
        double way[MAX_STATES];
        hole->size = orbit_nearest(orbit, late, survey->home.radius, hole->centre, way);
        hole->size = fmin(0.2, 1.5 * hole->size);
        hole->push = GROWTH * modes.turning - modes.growth;
        self->holes += modes.growth > 0 && hole->push > 0 && hole->size > 0;
    }
}

void corrections_find(const Survey* survey, Corrections* self)
{
    const Equations* equations = survey->orbit.equations;
    self->survey = survey;
    if (survey->given || !survey->lasting)
        return;
    if (!equations->driven)
        find_loop(survey, self);
    if (self->pull == 0 && equations->states >= 3)
        find_holes(survey, self);
}

void corrections_add(const Corrections* self, const double* values, double* slope)
{
    const Survey* survey = self->survey;
    if (self->pull > 0) {
        double way[MAX_STATES] = {0};
        orbit_nearest(&survey->orbit, self->loop, survey->home.radius, values, way);
        for (uint32_t d = 0; d < survey->orbit.equations->states; d++)
            slope[d] += self->pull * way[d];
    }
    for (const Hole* hole = self->hole; hole < self->hole + self->holes; hole++) {
        const double depth =
            fmax(0, 1 - pow(distance(survey, values, hole->centre) / hole->size, 2));
        for (uint32_t d = 0; d < survey->orbit.equations->states; d++)
            slope[d] += hole->push * depth * (values[d] - hole->centre[d]);
    }
}
