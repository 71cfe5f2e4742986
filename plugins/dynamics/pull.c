#include "pull.h"

#include <string.h>

/* In points. Chaos too comes back to its start in the end. */
enum { LONGEST_LOOP = 2000 };

#define CLOSED 0.003 /* in radii */
#define ASIDE 0.03
#define PULL 0.1 /* per radian of the orbit */

static double distance_to(const Survey* survey, Segment segment, const double* x)
{
    return orbit_nearest(&survey->orbit, segment, survey->home.radius, x, (double[MAX_STATES]){0});
}

static bool find_loop(Pull* self)
{
    const Survey* survey = self->survey;
    const Orbit* orbit = &survey->orbit;
    const double* start = orbit_point(orbit, 0);
    const size_t end = survey->home.free.end;
    const size_t longest = end / 4 < LONGEST_LOOP ? end / 4 : LONGEST_LOOP;
    size_t k = 0;
    while (k < longest && distance_to(survey, (Segment){k, k + 2}, start) < 0.5)
        k++;
    while (k < longest && distance_to(survey, (Segment){k, k + 2}, start) > CLOSED)
        k++;
    if (k >= longest)
        return false;
    self->loop = (Segment){.end = k + 2};
    for (size_t late = end / 2; late < end; late += 1 + end / 400)
        if (distance_to(survey, self->loop, orbit_point(orbit, late)) > 2 * CLOSED)
            return false;
    return true;
}

/* A limit cycle draws a neighbouring orbit in by itself. */
static bool is_neutral(const Pull* self)
{
    const Survey* survey = self->survey;
    for (uint32_t d = 0; d < survey->orbit.equations->states; d++) {
        Orbit trial = survey_trial(survey);
        double beside[MAX_VALUES];
        memcpy(beside, orbit_point(&survey->orbit, 0), trial.width * sizeof(double));
        beside[d] += copysign(ASIDE * survey->home.radius[d], survey->home.centre[d] - beside[d]);
        orbit_run(&trial, beside, NULL, SURVEY_TRIAL_POINTS / 4);
        for (size_t k = trial.count * 3 / 4; k < trial.count; k += 16)
            if (distance_to(survey, self->loop, orbit_point(&trial, k)) > 2 * CLOSED)
                return true;
    }
    return false;
}

bool pull_find(Pull* self, const Survey* survey)
{
    const Equations* equations = survey->orbit.equations;
    *self = (Pull){.survey = survey};
    bool suits = !survey->given && survey->lasting && !equations->driven && !equations->timed &&
                 !equations->delays;
    for (uint32_t d = 0; d < equations->states; d++)
        suits &= !equations->angles[d];
    if (!suits || !find_loop(self) || !is_neutral(self))
        return false;
    self->rate = PULL * orbit_rate(&survey->orbit, self->loop);
    return true;
}

void pull_at(const Pull* self, const Axes* axes, const double* places, double* slopes)
{
    const uint32_t n = axes->terms->equations->states;
    double x[MAX_STATES] = {0}, way[MAX_STATES] = {0};
    for (uint32_t d = 0; d < n; d++)
        x[d] = axes_value(axes, d, places[d]);
    orbit_nearest(&self->survey->orbit, self->loop, self->survey->home.radius, x, way);
    for (uint32_t d = 0; d < n; d++)
        slopes[d] = self->rate * (axes_place(axes, d, x[d] + way[d]) - places[d]);
}
