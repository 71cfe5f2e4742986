#include "analysis/titration.h"

#include "analysis/cycle.h"

#include <math.h>

enum { BISECTIONS = 7 };

/* Rounding is nonlinear too. The first noise covers that of 16 bits, and a win that does not
   survive the second is no finding. */
static const double dither = 0.001, least_noise = 0.01;

/* Noise that rings a fixed point reaches a little of the nonlinearity around it. So a finding needs
   a much smaller p than it takes to go on winning. */
static const double finding_p = 1e-6;

static double noise_at(int point)
{
    return point == 0 ? dither : least_noise * pow(1.5, point - 1);
}

static bool find_limit(const Series* series, double won, double lost, Titration* titration,
                       Error* error)
{
    for (int i = 0; i < BISECTIONS; i++) {
        const double noise = (won + lost) / 2;
        Contest contest;
        if (!volterra_contest(series, noise, &contest, error))
            return false;
        *(contest.polynomial_wins ? &won : &lost) = noise;
    }
    titration->noise_limit_percent = 100 * won;
    return true;
}

/* The way from the start to a fixed point is nonlinear, but says nothing about the attractor. What
   is left is shorter, so it need only favour the polynomial clearly, not significantly. */
static bool check_transient(const Series* series, Titration* titration, Error* error)
{
    const Series rest = series_end(series, series->count - series->count / 4);
    Contest contest;
    if (!volterra_contest(&rest, least_noise, &contest, error))
        return false;
    titration->transient = contest.p > 0.1;
    return true;
}

/* Chaos in a thin band is mostly a cycle's harmonics, which a long linear predictor fits better
   than a short polynomial. Analogues take its place, if they foretell a whole stretch much better
   than the linear predictor does one step. */
static bool titrate_analogues(const Series* series, Titration* titration, Error* error)
{
    for (int point = 0; point < TITRATION_POINTS; point++) {
        Series noisy;
        if (!volterra_add_noise(series, noise_at(point), &noisy, error))
            return false;
        const double ratio = 100 * sqrt(cycle_analogue_error(&noisy)) / titration->curve[point][1];
        series_free(&noisy);
        if (ratio > (point ? 1 : 0.5))
            break;
        titration->nonlinear = titration->by_analogues = point > 0;
        titration->noise_limit_percent = point ? 100 * noise_at(point) : 0;
    }
    return true;
}

bool titration_measure(const Series* series, Titration* titration, Error* error)
{
    const Rhythm rhythm = cycle_judge(series);
    *titration = (Titration){.periodic = rhythm == RHYTHM_CYCLE};
    int wins = 0; /* in a row, from the start */
    for (int point = 0; point < TITRATION_POINTS; point++) {
        Contest contest;
        if (!volterra_contest(series, noise_at(point), &contest, error))
            return false;
        if (point == 0)
            titration->contest = contest;
        wins += wins == point && contest.polynomial_wins;
        titration->curve[point][0] = 100 * noise_at(point);
        titration->curve[point][1] = 100 * sqrt(contest.linear.variance);
        titration->curve[point][2] = 100 * sqrt(contest.polynomial.variance);
    }
    if (wins < 2 || titration->contest.p > finding_p || titration->periodic)
        return rhythm != RHYTHM_THIN_CHAOS || titrate_analogues(series, titration, error);
    if (!check_transient(series, titration, error))
        return false;
    titration->nonlinear = !titration->transient;
    return titration->transient ||
           find_limit(series, noise_at(wins - 1), noise_at(wins), titration, error);
}
