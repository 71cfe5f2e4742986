#include "analysis/lyapunov.h"

#include "analysis/states.h"

#include <math.h>

enum {
    MAX_COUNT = 60000,
    MAX_PAIRS = 3000,
    MAP_POINTS = 32,
    APART = 8, /* intervals between neighbours, at least */
};

static const double least_gap = 1e-12; /* below this mean square there is only rounding */

/* In natural logarithms of the distance: the curve bends this far below its top, and one that rises
   less than `least_rise` has no straight part to find. */
static const double bend = 1.2, least_rise = 0.5;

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

/* Neighbours are picked for being close, noise included, so the curve starts too steeply until the
   values that picked them have left the state. It ends flat, at the size of the attractor. */
static void choose_region(Lyapunov* lyapunov, size_t first, bool periodic)
{
    double top = -HUGE_VAL;
    for (size_t i = first; i < lyapunov->points; i++)
        top = fmax(top, lyapunov->curve[i][1]);
    const double rise = top - lyapunov->curve[first][1];
    const double ceiling = top - fmin(bend, rise / 2);
    lyapunov->first = first;
    lyapunov->last = periodic || rise < least_rise ? lyapunov->points - 1 : first + 1;
    while (lyapunov->last + 1 < lyapunov->points &&
           lyapunov->curve[lyapunov->last + 1][1] < ceiling)
        lyapunov->last++;
}

void lyapunov_measure(const Series* series, bool periodic, Lyapunov* lyapunov)
{
    const Series end = series_end(series, MAX_COUNT);
    const size_t dimensions = end.smooth ? 6 : 2;
    const size_t most = end.smooth ? LYAPUNOV_MAX_POINTS : MAP_POINTS;
    const size_t room = end.count / end.lag / 6;
    *lyapunov = (Lyapunov){.points = room < most ? room : most};

    const size_t followed = (lyapunov->points + dimensions) * end.lag;
    const Search search = {STATES_MARGIN, end.count - followed - STATES_MARGIN, APART * end.lag};
    const size_t states = search.high - search.low, pairs = states < MAX_PAIRS ? states : MAX_PAIRS;
    for (size_t n = 0; n < pairs; n++) {
        const size_t own = search.low + (pairs == states ? n : series_spread(n, states));
        const Pair pair = states_nearest(&end, dimensions, own, search);
        for (size_t i = 0; i < lyapunov->points; i++)
            lyapunov->curve[i][1] +=
                log(fmax(states_gap(&end, dimensions, pair, i), least_gap)) / 2 / (double)pairs;
    }
    for (size_t i = 0; i < lyapunov->points; i++)
        lyapunov->curve[i][0] = (double)(i * end.lag) * end.step_s;
    choose_region(lyapunov, end.smooth ? dimensions + 2 : dimensions, periodic);
    fit_line(lyapunov);
}
