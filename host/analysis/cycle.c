#include "analysis/cycle.h"

#include "analysis/states.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_COUNT = 20000, MAX_PERIOD = 200 /* intervals */, MANY_TURNS = 20, TRIALS = 301 };

/* Mean squares, where the signal's is 1. */
static const double poor_error = 0.3, negligible_error = 0.006, negligible_drift = 0.03;
static const double allowed_ratio = 3, spiral_ratio = 3;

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

/* The error of foretelling the `length` intervals after a state from those after its neighbour. */
static double forecast_error(const Series* series, size_t length, size_t own, Search search)
{
    return states_gap(series, length, states_nearest(series, length, own, search), length);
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
    const size_t starts = anywhere.high - anywhere.low - period - slack;
    double by_period[TRIALS], by_likeness[TRIALS], by_distant[TRIALS];
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t own = anywhere.low + series_spread(trial, starts);
        const size_t distant = anywhere.low + (own + starts / 2) % starts;
        by_period[trial] = forecast_error(&end, length, own,
                                          (Search){own + period - slack, own + period + slack, 0});
        by_likeness[trial] = forecast_error(&end, length, own, anywhere);
        by_distant[trial] =
            forecast_error(&end, length, own, (Search){distant, distant + period + slack, 0});
    }
    const double error = median(by_period);

    /* Among few turns, chaos too has no better likeness than the next. So the match must be closer,
       and a distant turn must do as well, as it does not on a spiral. */
    const double evidence = fmin(1, (double)end.count / (double)period / MANY_TURNS);
    if (evidence < 1 && median(by_distant) > spiral_ratio * error + negligible_drift)
        return false;
    return error <
           fmin(poor_error * evidence, allowed_ratio * median(by_likeness) + negligible_error);
}
