#include "analysis/cycle.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_COUNT = 20000, MAX_PERIOD = 200 /* intervals */, TRIALS = 301 };

/* Mean squares, where the signal's is 1. */
static const double poor_error = 0.25, negligible_error = 1e-3;
static const double allowed_ratio = 2;

static double mismatch(const double* a, const double* b, size_t length, size_t stride)
{
    double sum = 0;
    for (size_t i = 0; i < length; i++)
        sum += (a[i * stride] - b[i * stride]) * (a[i * stride] - b[i * stride]);
    return sum / (double)length;
}

/* The shift at which the signal is most like itself, once it has been unlike; or 0. */
static size_t find_period(const double* values, size_t count, size_t longest)
{
    size_t period = 0;
    double least = 1;
    bool left = false;
    for (size_t shift = 1; shift <= longest && shift <= count / 3; shift++) {
        const double error = mismatch(values, values + shift, count - shift, 1);
        left = left || error > 2;
        if (left && error < least) {
            least = error;
            period = shift;
        }
    }
    return period;
}

/* The start, from `low` to `high`, of the stretch most like the one at `own`, and clear of it. */
static size_t most_similar(const Series* series, size_t length, size_t own, size_t low, size_t high)
{
    size_t best = low;
    double least = HUGE_VAL;
    for (size_t i = low; i <= high; i++) {
        const double error =
            mismatch(series->values + own, series->values + i, length, series->lag);
        if (error < least && (low > own || (i > own ? i - own : own - i) >= length * series->lag)) {
            least = error;
            best = i;
        }
    }
    return best;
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
    const size_t count = series->count < MAX_COUNT ? series->count : MAX_COUNT;
    Series end = *series; /* where it has settled, if it ever does */
    end.values += series->count - count;
    const size_t period = find_period(end.values, count, MAX_PERIOD * end.lag);
    if (period == 0)
        return false;

    const size_t length = end.smooth ? 8 : 3, ahead = length * end.lag;
    const size_t last = count - 2 * ahead;
    const size_t slack = end.smooth ? (size_t)fmin((double)period / 8, (double)end.lag) : 0;
    double by_period[TRIALS], by_likeness[TRIALS];
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t own = series_spread(trial, last - period - slack);
        const size_t turn =
            most_similar(&end, length, own, own + period - slack, own + period + slack);
        const size_t like = most_similar(&end, length, own, 0, last);
        const double* future = end.values + ahead;
        by_period[trial] = mismatch(future + own, future + turn, length, end.lag);
        by_likeness[trial] = mismatch(future + own, future + like, length, end.lag);
    }
    return median(by_period) <
           fmin(poor_error, allowed_ratio * median(by_likeness) + negligible_error);
}
