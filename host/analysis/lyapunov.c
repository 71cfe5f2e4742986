#include "analysis/lyapunov.h"

#include <math.h>

enum { MAX_COUNT = 60000, MAX_PAIRS = 3000, MARGIN = 2 /* values that interpolation needs */ };

static const double least_distance = 1e-6; /* below it there is only rounding */

/* A state is `dimensions` values, one interval apart. */
typedef struct Embedding {
    const double* values;
    size_t lag, dimensions;
    size_t starts; /* the states from MARGIN up to here can be followed to the end of the curve */
    size_t apart;  /* states closer in time than this are on the same pass, and no neighbours */
} Embedding;

static size_t nearest(const Embedding* e, size_t own)
{
    size_t best = own;
    double least = HUGE_VAL;
    for (size_t i = MARGIN; i < e->starts; i++) {
        double sum = 0;
        for (size_t d = 0; d < e->dimensions; d++) {
            const double gap = e->values[own + d * e->lag] - e->values[i + d * e->lag];
            sum += gap * gap;
        }
        if (sum < least && (i > own ? i - own : own - i) >= e->apart) {
            least = sum;
            best = i;
        }
    }
    return best;
}

/* A polynomial through the five values around `v`, at `shift` steps from it. */
static double interpolate(const double* v, double shift)
{
    const double odd = (v[1] - v[-1]) / 2, even = v[1] + v[-1] - 2 * v[0];
    const double third = (v[2] - v[-2]) / 2 - 2 * odd, fourth = v[2] + v[-2] - 2 * v[0] - 4 * even;
    return v[0] + shift * (odd + shift * even / 2 +
                           (shift * shift - 1) * (third / 6 + shift * fourth / 24));
}

static double distance(const Embedding* e, size_t own, size_t other, double shift)
{
    double sum = 0;
    for (size_t d = 0; d < e->dimensions; d++) {
        const double gap =
            e->values[own + d * e->lag] - interpolate(e->values + other + d * e->lag, shift);
        sum += gap * gap;
    }
    return fmax(sqrt(sum / (double)e->dimensions), least_distance);
}

/* A flow's closest approach lies between two samples. The offset along the path never grows, and
   would hide the growth across it. */
static double closest_shift(const Embedding* e, size_t own, size_t other)
{
    double low = -1, high = 1;
    while (high - low > 1e-4) {
        const double third = (high - low) / 3;
        if (distance(e, own, other, low + third) < distance(e, own, other, high - third))
            high -= third;
        else
            low += third;
    }
    return (low + high) / 2;
}

static void fit_line(Lyapunov* lyapunov)
{
    const double count = (double)(lyapunov->last - lyapunov->first + 1);
    const double middle_s =
        (lyapunov->curve[lyapunov->first][0] + lyapunov->curve[lyapunov->last][0]) / 2;
    double sum = 0, product = 0, squares = 0;
    for (size_t i = lyapunov->first; i <= lyapunov->last; i++) {
        const double offset_s = lyapunov->curve[i][0] - middle_s;
        sum += lyapunov->curve[i][1];
        product += offset_s * lyapunov->curve[i][1];
        squares += offset_s * offset_s;
    }
    lyapunov->per_s = product / squares;
    lyapunov->intercept = sum / count - lyapunov->per_s * middle_s;
}

static void choose_region(Lyapunov* lyapunov, size_t first)
{
    lyapunov->first = first;
    lyapunov->last = first + 1;
    while (lyapunov->last + 1 < lyapunov->points && lyapunov->curve[lyapunov->last + 1][1] < -1.2)
        lyapunov->last++;
}

void lyapunov_measure(const Series* series, Lyapunov* lyapunov)
{
    const size_t count = series->count < MAX_COUNT ? series->count : MAX_COUNT, lag = series->lag;
    const size_t most = series->smooth ? LYAPUNOV_MAX_POINTS : 32, room = count / lag / 4;
    *lyapunov = (Lyapunov){.points = room < most ? room : most};
    Embedding e = {.values = series->values + series->count - count,
                   .lag = lag,
                   .dimensions = series->smooth ? 6 : 2,
                   .apart = 8 * lag};
    e.starts = count - (lyapunov->points + e.dimensions) * lag - MARGIN;

    const size_t states = e.starts - MARGIN, pairs = states < MAX_PAIRS ? states : MAX_PAIRS;
    for (size_t pair = 0; pair < pairs; pair++) {
        const size_t own = MARGIN + (pairs == states ? pair : series_spread(pair, states));
        const size_t other = nearest(&e, own);
        const double shift = series->smooth ? closest_shift(&e, own, other) : 0;
        for (size_t i = 0; i < lyapunov->points; i++)
            lyapunov->curve[i][1] +=
                log(distance(&e, own + i * lag, other + i * lag, shift)) / (double)pairs;
    }
    for (size_t i = 0; i < lyapunov->points; i++)
        lyapunov->curve[i][0] = (double)(i * lag) * series->step_s;
    choose_region(lyapunov, e.dimensions);
    fit_line(lyapunov);
}
