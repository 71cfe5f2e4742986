#include "compare.h"

#include <stdarg.h>
#include <stdio.h>

/* What is allowed. A size is how far a state ranges in that run. */
#define PATH_SIZES 0.08
#define PATH_LATENESS 0.03
#define MEAN_DEVIATIONS 0.15
#define DEVIATION_SHARE 0.07
#define REST_SIZES 0.03
#define PACE_SHARE 0.04
#define PERIOD_SHARE 0.03
#define RECURRENCE 0.3

enum { PATH_ORBITS = 8, LEAST_ORBITS = 6, PATH_POINTS = 400, LAGS = 1500 };

typedef struct Bounds {
    double low, high;
} Bounds;

static const Bounds no_bounds = {HUGE_VAL, -HUGE_VAL};

static Bounds with(Bounds bounds, double value)
{
    return (Bounds){fmin(bounds.low, value), fmax(bounds.high, value)};
}

static double beyond(Bounds bounds, double value)
{
    return isfinite(value) ? fmax(0, fmax(bounds.low - value, value - bounds.high)) : HUGE_VAL;
}

/* A fifth run of the equations would itself lie outside the other four two times in five. */
static double beyond_chance(Bounds bounds, double value)
{
    return fmax(0, beyond(bounds, value) - (bounds.high - bounds.low) / 2);
}

__attribute__((format(printf, 3, 4))) static void note(Verdict* verdict, double excess,
                                                       const char* format, ...)
{
    if (!(excess > verdict->excess))
        return;
    verdict->excess = excess;
    va_list args;
    va_start(args, format);
    vsnprintf(verdict->finding, sizeof verdict->finding, format, args);
    va_end(args);
}

static double in_model_units(const Comparison* self, uint32_t d, double place)
{
    const Region* home = &self->survey->home;
    return self->survey->equations.angles[d] ? place : home->centre[d] + place * home->radius[d];
}

/* With a radius, the user has chosen how finely the neurons resolve a state. */
static double size_of(const Comparison* self, uint32_t d)
{
    Bounds bounds = no_bounds;
    for (uint32_t k = 0; k < self->references->count; k++)
        bounds = with(bounds, (double)self->references->states[d][k]);
    return fmax(bounds.high - bounds.low, self->survey->given ? 2 : 0.3);
}

uint32_t compare_agreement(const Comparison* self, double within)
{
    const Trace* first = self->references;
    for (uint32_t k = 0; k < first->count; k++)
        for (const Trace* other = first + 1; other < first + self->reference_count; other++)
            for (uint32_t d = 0; d < self->survey->equations.states; d++)
                if (k >= other->count ||
                    (double)fabsf(other->states[d][k] - first->states[d][k]) > within)
                    return k;
    return first->count;
}

/* While the path can be foretold, the network keeps to it, a little early or late. */
static void compare_paths(const Comparison* self, uint32_t d, uint32_t end, Verdict* verdict)
{
    const Trace* ideal = self->references;
    const double size = size_of(self, d);
    for (uint32_t k = 0; k < end; k += 1 + k / PATH_POINTS) {
        const uint32_t slack = 2 + (uint32_t)(PATH_LATENESS * k);
        Bounds near = no_bounds;
        for (uint32_t j = k > slack ? k - slack : 0; j <= k + slack && j < ideal->count; j++)
            near = with(near, (double)ideal->states[d][j]);
        const double value = (double)self->network.states[d][k];
        note(verdict, beyond(near, value) / (PATH_SIZES * size),
             "at t = %.3g, %s is %.3g and should be %.3g", self->seconds * k / ideal->count,
             self->survey->equations.names[d], in_model_units(self, d, value),
             in_model_units(self, d, (double)ideal->states[d][k]));
    }
}

typedef struct Statistics {
    double mean[MAX_STATES], deviation[MAX_STATES];
    double pace;       /* the usual change between samples, in deviations */
    double recurrence; /* the top autocorrelation after long, which is near 1 for a cycle */
} Statistics;

static void find_moments(const Trace* trace, uint32_t states, uint32_t first, Statistics* result)
{
    for (uint32_t d = 0; d < states; d++) {
        double sum = 0, squares = 0;
        for (uint32_t k = first; k < trace->count; k++) {
            sum += (double)trace->states[d][k];
            squares += pow((double)trace->states[d][k], 2);
        }
        result->mean[d] = sum / (trace->count - first);
        result->deviation[d] =
            sqrt(fmax(0, squares / (trace->count - first) - pow(result->mean[d], 2)));
    }
}

/* The mean square of the change over `lag` samples, in deviations: 2 - 2 times the autocorrelation.
 */
static double change_over(const Trace* trace, const Statistics* moments, Variables moving,
                          uint32_t first, uint32_t lag, uint32_t stride)
{
    double total = 0;
    uint32_t count = 0;
    for (uint32_t d = 0; d < MAX_STATES; d++) {
        if (!(moving & variable_bit(d)))
            continue;
        double squares = 0;
        for (uint32_t k = first; k + lag < trace->count; k += stride, count++)
            squares += pow((double)(trace->states[d][k + lag] - trace->states[d][k]), 2);
        total += squares / (pow(moments->deviation[d], 2) + 1e-12);
    }
    return total / count;
}

static void find_rhythm(const Comparison* self, const Trace* trace, Variables moving,
                        Statistics* result)
{
    const uint32_t count = trace->count, lag = 1 + (uint32_t)(count / self->orbits / 25);
    result->pace = sqrt(change_over(trace, result, moving, count / 4, lag, 1));
    double least = 2;
    for (uint32_t k = count / 10; k < count / 10 + LAGS && k < count / 5; k++)
        least = fmin(least, change_over(trace, result, moving, count / 2, k, 7));
    result->recurrence = 1 - least / 2;
}

static void compare_moments(const Comparison* self, uint32_t d, const Statistics* ideal,
                            const Statistics* own, Verdict* verdict)
{
    Bounds means = no_bounds, deviations = no_bounds;
    for (uint32_t i = 0; i < self->reference_count; i++) {
        means = with(means, ideal[i].mean[d]);
        deviations = with(deviations, ideal[i].deviation[d]);
    }
    const char* name = self->survey->equations.names[d];
    const double at_rest = REST_SIZES * size_of(self, d), radius = self->survey->home.radius[d];
    const double least = self->orbits > 0 && deviations.high > at_rest / 2 ? 0 : at_rest;
    note(verdict,
         beyond_chance(means, own->mean[d]) / fmax(least, MEAN_DEVIATIONS * deviations.high),
         "the mean of %s is %.3g and should be %.3g", name, in_model_units(self, d, own->mean[d]),
         in_model_units(self, d, ideal->mean[d]));
    note(verdict,
         beyond_chance(deviations, own->deviation[d]) /
             fmax(least, DEVIATION_SHARE * deviations.high),
         "the deviation of %s is %.3g and should be %.3g", name, own->deviation[d] * radius,
         ideal->deviation[d] * radius);
}

/* The mean number of samples from one rise through `level` to the next; 0 if there are too few. */
static double period_at(const Trace* trace, uint32_t d, double level, double hysteresis)
{
    uint32_t rises = 0, first = 0, last = 0;
    bool below = false;
    for (uint32_t k = trace->count / 4; k < trace->count; k++) {
        const double off = (double)trace->states[d][k] - level;
        if (below && off > hysteresis) {
            first = rises++ ? first : k;
            last = k;
        }
        below = off < -hysteresis || (below && off <= hysteresis);
    }
    return rises > 2 ? (double)(last - first) / (rises - 1) : 0;
}

/* A relaxation cycle's pace lies in its jumps, and says little of its period. A peak that just
   touches a level upsets the count there, so the state and level that agree best are taken. */
static void compare_periods(const Comparison* self, Variables moving, const Statistics* ideal,
                            Verdict* verdict)
{
    double excess = HUGE_VAL, ratio = 1;
    for (uint32_t d = 0; d < MAX_STATES; d++)
        for (int side = -1; side <= 1 && (moving & variable_bit(d)); side++) {
            const double deviation = ideal->deviation[d];
            const double level = ideal->mean[d] + side * deviation / 2;
            const double own = period_at(&self->network, d, level, deviation / 4);
            Bounds periods = no_bounds;
            for (uint32_t i = 0; i < self->reference_count; i++)
                periods = with(periods, period_at(&self->references[i], d, level, deviation / 4));
            const double here = beyond_chance(periods, own) / (PERIOD_SHARE * periods.high);
            if (periods.low > 0 && own > 0 && here < excess) {
                excess = here;
                ratio = 2 * own / (periods.low + periods.high);
            }
        }
    if (isfinite(excess))
        note(verdict, excess, "its period is %.0f%% too %s", 100 * fabs(ratio - 1),
             ratio > 1 ? "long" : "short");
}

static void compare_statistics(const Comparison* self, Verdict* verdict)
{
    const uint32_t n = self->survey->equations.states, first = self->network.count / 4;
    Statistics ideal[REFERENCES] = {0}, own = {0};
    find_moments(&self->network, n, first, &own);
    for (uint32_t i = 0; i < self->reference_count; i++)
        find_moments(&self->references[i], n, first, &ideal[i]);
    Variables moving = 0;
    for (uint32_t d = 0; d < n; d++) {
        compare_moments(self, d, ideal, &own, verdict);
        if (self->orbits > 0 && ideal->deviation[d] > REST_SIZES * size_of(self, d))
            moving |= variable_bit(d);
    }
    if (!moving)
        return;
    compare_periods(self, moving, ideal, verdict);
    Bounds paces = no_bounds, recurrences = no_bounds;
    find_rhythm(self, &self->network, moving, &own);
    for (uint32_t i = 0; i < self->reference_count; i++) {
        find_rhythm(self, &self->references[i], moving, &ideal[i]);
        paces = with(paces, ideal[i].pace);
        recurrences = with(recurrences, ideal[i].recurrence);
    }
    note(verdict, beyond_chance(paces, own.pace) / (PACE_SHARE * paces.high),
         "it moves %.0f%% too %s", 100 * fabs(own.pace / ideal->pace - 1),
         own.pace > ideal->pace ? "fast" : "slowly");
    note(verdict, (own.recurrence - recurrences.high) / RECURRENCE,
         "it falls into a cycle, and should be chaotic");
}

void compare(const Comparison* self, Verdict* verdict)
{
    const uint32_t count = self->network.count;
    uint32_t foretold = compare_agreement(self, 0.02);
    if (self->orbits > PATH_ORBITS)
        foretold = (uint32_t)fmin(foretold, count * PATH_ORBITS / self->orbits);
    for (uint32_t d = 0; d < self->survey->equations.states; d++)
        compare_paths(self, d, foretold < count ? foretold : count, verdict);
    if (self->whole && (self->orbits == 0 || self->orbits >= LEAST_ORBITS))
        compare_statistics(self, verdict);
}
