#include "axes.h"

#include <string.h>

enum { TRIES = 200 };

#define MARGIN 1.15

static void read_others(const Terms* terms, const double* values, double* sources, double* forcing)
{
    const Equations* equations = terms->equations;
    const uint32_t n = equations->states, signals = terms->sources - n - equations->delays;
    double results[MAX_VARIABLES + MAX_STATES];
    program_run(&terms->signals, values, results);
    memcpy(sources + n, values + equations_time(equations) + 1, equations->delays * sizeof(double));
    memcpy(sources + n + equations->delays, results, signals * sizeof(double));
    memcpy(forcing, results + signals, n * sizeof(double));
}

void axes_place_others(const Axes* self, const double* values, double* places, double* forcing)
{
    read_others(self->terms, values, places, forcing);
    for (uint32_t j = self->terms->equations->states; j < self->terms->sources; j++) {
        const double place = (places[j] - self->centre[j]) / self->radius[j];
        places[j] = isfinite(place) ? place : 0;
    }
}

static void span(Axes* self, uint32_t source, double low, double high)
{
    self->centre[source] = (low + high) / 2;
    self->radius[source] = high > low ? MARGIN * (high - low) / 2 : fmax(fabs(high), 1);
}

/* Over all of the survey, and with the inputs anywhere in their ranges. */
static void span_others(Axes* self)
{
    const Orbit* orbit = &self->survey->orbit;
    const Equations* equations = orbit->equations;
    const uint32_t n = equations->states;
    double low[MAX_VARIABLES], high[MAX_VARIABLES];
    NefRandom random = {.state = 1};
    for (uint32_t j = n; j < self->terms->sources; j++)
        low[j] = HUGE_VAL, high[j] = -HUGE_VAL;
    for (size_t k = 0; n < self->terms->sources && k < orbit->count; k++) {
        double values[MAX_VALUES], sources[MAX_VARIABLES], forcing[MAX_STATES];
        memcpy(values, orbit_point(orbit, k), orbit->width * sizeof(double));
        for (uint32_t i = 0; k % 2 && i < equations->inputs; i++) {
            const InputRange* range = &self->survey->ranges[i];
            const double share = fmin(1, fmax(0, nef_uniform(&random, -0.3, 1.3)));
            values[n + i] = range->low + share * (range->high - range->low);
        }
        read_others(self->terms, values, sources, forcing);
        for (uint32_t j = n; j < self->terms->sources; j++)
            if (isfinite(sources[j]))
                low[j] = fmin(low[j], sources[j]), high[j] = fmax(high[j], sources[j]);
    }
    for (uint32_t j = n; j < self->terms->sources; j++)
        span(self, j, low[j] <= high[j] ? low[j] : 0, low[j] <= high[j] ? high[j] : 0);
}

void axes_init(Axes* self, const Survey* survey, const Region* region, const Terms* terms)
{
    *self = (Axes){.survey = survey, .region = region, .terms = terms};
    for (uint32_t d = 0; d < terms->equations->states; d++) {
        self->centre[d] = region->centre[d];
        self->radius[d] = region->radius[d];
        if (terms->logarithms & variable_bit(d)) { /* a margin above is a factor, so it is small */
            const double low = log(region->least[d]), high = log(region->most[d]);
            const double bottom = low - 0.15 * (high - low), top = high + 0.15;
            self->centre[d] = (bottom + top) / 2;
            self->radius[d] = (top - bottom) / 2;
        }
    }
    span_others(self);
    for (size_t k = region->free.first; k < region->free.end; k++)
        self->longest_s = fmax(self->longest_s, orbit_dwell_s(&survey->orbit, k));
}

static size_t pick(NefRandom* random, Segment segment)
{
    return segment.first + (size_t)nef_uniform(random, 0, (double)(segment.end - segment.first));
}

/* The survey's steps are short where much happens, but errors add up where the system lingers. So
   half the points are drawn by step, and half by time. */
static size_t pick_surveyed(const Axes* self, NefRandom* random)
{
    const Region* region = self->region;
    const double driven_share = self->survey->lasting ? 0.7 : region->free.end > 1 ? 0.8 : 1;
    if (region->driven.end > region->driven.first && nef_uniform(random, 0, 1) < driven_share)
        return pick(random, region->driven);
    Segment segment = region->free;
    const double kind = nef_uniform(random, 0, 1);
    if (kind < 0.15) { /* the start is soon over, but must not be missed */
        const double length = (double)(segment.end - segment.first);
        segment.end = segment.first + (size_t)ceil(length * pow(0.003, nef_uniform(random, 0, 1)));
    }
    size_t index = pick(random, segment);
    for (int tries = 0;
         kind > 0.5 && tries < TRIES &&
         orbit_dwell_s(&self->survey->orbit, index) < nef_uniform(random, 0, self->longest_s);
         tries++)
        index = pick(random, segment);
    return index;
}

void axes_draw(const Axes* self, NefRandom* random, double* places)
{
    const double* values = orbit_point(&self->survey->orbit, pick_surveyed(self, random));
    double forcing[MAX_STATES];
    for (uint32_t d = 0; d < self->terms->equations->states; d++)
        places[d] = axes_place(self, d, values[d]);
    axes_place_others(self, values, places, forcing);
}
