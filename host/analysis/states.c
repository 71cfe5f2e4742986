#include "analysis/states.h"

#include <math.h>

/* A polynomial through the five values around `v`, at `shift` steps from it. */
static double interpolate(const double* v, double shift)
{
    const double odd = (v[1] - v[-1]) / 2, even = v[1] + v[-1] - 2 * v[0];
    const double third = (v[2] - v[-2]) / 2 - 2 * odd, fourth = v[2] + v[-2] - 2 * v[0] - 4 * even;
    return v[0] + shift * (odd + shift * even / 2 +
                           (shift * shift - 1) * (third / 6 + shift * fourth / 24));
}

double states_gap(const Series* series, size_t dimensions, Pair pair, size_t later)
{
    double sum = 0;
    for (size_t d = later; d < later + dimensions; d++) {
        const double* values = series->values + d * series->lag;
        const double gap = values[pair.own] - interpolate(values + pair.other, pair.shift);
        sum += gap * gap;
    }
    return sum / (double)dimensions;
}

/* An offset along the path neither grows nor shrinks, and would hide what happens across it. */
static double closest_shift(const Series* series, size_t dimensions, size_t own, size_t other)
{
    double low = -1, high = 1;
    while (high - low > 1e-4) {
        const double third = (high - low) / 3;
        if (states_gap(series, dimensions, (Pair){own, other, low + third}, 0) <
            states_gap(series, dimensions, (Pair){own, other, high - third}, 0))
            high -= third;
        else
            low += third;
    }
    return (low + high) / 2;
}

Pair states_nearest(const Series* series, size_t dimensions, size_t own, Search search)
{
    Pair pair = {own, search.low, 0};
    double least = HUGE_VAL;
    for (size_t i = search.low; i <= search.high; i++) {
        const double* values = series->values;
        double sum = (values[own] - values[i]) * (values[own] - values[i]);
        if (sum >= least)
            continue;
        for (size_t d = 1; d < dimensions; d++) {
            values += series->lag;
            sum += (values[own] - values[i]) * (values[own] - values[i]);
        }
        if (sum < least && (i > own ? i - own : own - i) >= search.apart) {
            least = sum;
            pair.other = i;
        }
    }
    if (series->smooth)
        pair.shift = closest_shift(series, dimensions, own, pair.other);
    return pair;
}
