#include "analysis/cycle.h"

#include "analysis/states.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_COUNT = 20000,
    MAX_PERIOD = 200 /* intervals */,
    MANY_TURNS = 20,
    LATER_TURNS = 8,
    TRIALS = 301
};

/* Mean squares, where the signal's is 1. */
static const double poor_error = 0.3, negligible_error = 0.006, negligible_drift = 0.03;
static const double allowed_ratio = 3, spiral_ratio = 3;
static const double thin_ratio = 8, flaw_ratio = 10, collapse_ratio = 15, least_band = 1e-5;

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

static double quantile(double errors[TRIALS], double share)
{
    qsort(errors, TRIALS, sizeof *errors, by_value);
    return errors[(size_t)(share * TRIALS)];
}

/* The noise, rounding and coarse sampling in it: the sixth difference, scaled to white noise. */
static double roughness(const Series* series)
{
    double sum = 0;
    for (const double* v = series->values + 3; v + 3 < series->values + series->count; v++)
        sum += pow(v[-3] + v[3] - 6 * (v[-2] + v[2]) + 15 * (v[-1] + v[1]) - 20 * v[0], 2) / 924;
    return sum / (double)series->count;
}

/* In intervals. */
static size_t stretch_length(const Series* series)
{
    return series->smooth ? 8 : 3;
}

static Search search_anywhere(const Series* series)
{
    const size_t values = stretch_length(series) * series->lag;
    return (Search){STATES_MARGIN, series->count - 2 * values - STATES_MARGIN, values};
}

/* How well a stretch is foretold: by the one a period away, by the most similar anywhere, by the
   best of a distant turn, and by what follows the most similar one some periods later. */
typedef struct Forecasts {
    double by_period[TRIALS], by_likeness[TRIALS], by_distant[TRIALS], later[TRIALS];
} Forecasts;

static void try_forecasts(const Series* series, size_t period, Forecasts* errors)
{
    const size_t length = stretch_length(series);
    const Search anywhere = search_anywhere(series);
    const size_t slack =
        series->smooth ? (size_t)fmin((double)period / 8, 2 * (double)series->lag) : 0;
    const size_t starts = anywhere.high - anywhere.low - period - slack;
    const size_t ahead =
        period * (size_t)fmax(1, fmin(LATER_TURNS, (double)series->count / 4 / (double)period));
    const Search early = {anywhere.low, anywhere.high - ahead - slack, anywhere.apart};
    for (size_t trial = 0; trial < TRIALS; trial++) {
        const size_t own = anywhere.low + series_spread(trial, starts);
        const size_t distant = anywhere.low + (own + starts / 2) % starts;
        errors->by_period[trial] = forecast_error(
            series, length, own, (Search){own + period - slack, own + period + slack, 0});
        errors->by_likeness[trial] = forecast_error(series, length, own, anywhere);
        errors->by_distant[trial] =
            forecast_error(series, length, own, (Search){distant, distant + period + slack, 0});
        const size_t first = early.low + series_spread(trial, early.high - early.low);
        const size_t other = states_nearest(series, length, first, early).other + ahead;
        errors->later[trial] = forecast_error(series, length, first + ahead,
                                              (Search){other - slack, other + slack, 0});
    }
}

double cycle_analogue_error(const Series* series)
{
    const Series end = series_end(series, MAX_COUNT);
    const Search anywhere = search_anywhere(&end);
    double errors[TRIALS];
    for (size_t trial = 0; trial < TRIALS; trial++)
        errors[trial] = forecast_error(
            &end, stretch_length(&end),
            anywhere.low + series_spread(trial, anywhere.high - anywhere.low), anywhere);
    return quantile(errors, 0.5);
}

Rhythm cycle_judge(const Series* series)
{
    const Series end = series_end(series, MAX_COUNT); /* where it has settled, if it ever does */
    const size_t period = find_period(end.values, end.count, MAX_PERIOD * end.lag);
    if (period == 0)
        return RHYTHM_NONE;
    Forecasts errors;
    try_forecasts(&end, period, &errors);
    const double error = quantile(errors.by_period, 0.5), least = quantile(errors.by_likeness, 0.5);
    const double distant = quantile(errors.by_distant, 0.5);

    /* Chaos in a thin band: its turns differ by little, but by more than the recording's flaws, and
       those that are most alike part again. */
    if (error > fmax(fmax(thin_ratio * least, flaw_ratio * roughness(&end)), least_band) &&
        quantile(errors.later, 0.5) > thin_ratio * least / 2)
        return RHYTHM_THIN_CHAOS;

    /* Chaos that spirals slowly outward and then collapses, as a laser's does. */
    if (distant > thin_ratio * error + negligible_drift &&
        quantile(errors.by_period, 0.9) > fmax(collapse_ratio * error, negligible_drift))
        return RHYTHM_NONE;

    /* Among few turns, chaos too has no better likeness than the next. So the match must be closer,
       and a distant turn must do as well, as it does not on a spiral. */
    const double evidence = fmin(1, (double)end.count / (double)period / MANY_TURNS);
    if (evidence < 1 && distant > spiral_ratio * error + negligible_drift)
        return RHYTHM_NONE;
    return error < fmin(poor_error * evidence, allowed_ratio * least + negligible_error)
               ? RHYTHM_CYCLE
               : RHYTHM_NONE;
}
