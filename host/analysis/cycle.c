#include "analysis/cycle.h"

#include "analysis/states.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_COUNT = 20000, MAX_PERIOD = 200 /* intervals */, MANY_TURNS = 20, TRIALS = 301 };

/* Mean squares, where the signal's is 1. */
static const double poor_error = 0.3, negligible_error = 0.002;
static const double allowed_ratio = 3;

static double mismatch(const double* a, const double* b, size_t length)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += (a[i] - b[i]) * (a[i] - b[i]);
    return sum / (double)length;
}

/* The shift at which the signal is most like itself, once it has been unlike; or 0. */
static size_t find_period(const double* values, size_t count, size_t longest)
{
    size_t period = 0;
    double least = 1;
    bool left = false;
    for (size_t shift = 1; shift <= longest && shift <= count / 3; shift++) {
        const double error = mismatch(values, values + shift, count - shift);
        left = left || error > 2;
        if (left && error < least) {
            least = error;
            period = shift;
        }
    }
    return period;
}

static int by_value(const void* a, const void* b)
{
    const double x = *(const double*)a, y = *(const double*)b;
    return (x > y) - (x < y);
}

static double median(double errors[TRIALS])
{
    qsort(errors, TRIALS, sizeof *errors, by_value);
    return errors[TRIALS / 2];
}

bool cycle_repeats(const Series* series)
{
    const Series end = series_end(series, MAX_COUNT); /* where it has settled, if it ever does */
    const size_t period = find_period(end.values, end.count, MAX_PERIOD * end.lag);
    if (period == 0)
        return false;

    const size_t length = end.smooth ? 8 : 3;
    const Search anywhere = {STATES_MARGIN, end.count - 2 * length * end.lag - STATES_MARGIN,
                             length * end.lag};
    const size_t slack = end.smooth ? (size_t)fmin((double)period / 8, 2 * (double)end.lag) : 0;
    double by_period[TRIALS], by_likeness[TRIALS];
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t own =
            anywhere.low + series_spread(trial, anywhere.high - anywhere.low - period - slack);
        const Search next_turn = {own + period - slack, own + period + slack, 0};
        by_period[trial] =
            states_gap(&end, length, states_nearest(&end, length, own, next_turn), length);
        by_likeness[trial] =
            states_gap(&end, length, states_nearest(&end, length, own, anywhere), length);
    }
    /* Among few turns, chaos too has no better likeness than the next, so the match must be closer. */
    const double evidence = fmin(1, (double)end.count / (double)period / MANY_TURNS);
    return median(by_period) <
           fmin(poor_error * evidence * evidence, allowed_ratio * median(by_likeness) + negligible_error);
}
