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

bool titration_measure(const Series* series, Titration* titration, Error* error)
{
    *titration = (Titration){.periodic = cycle_repeats(series)};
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
        return true;
    if (!check_transient(series, titration, error))
        return false;
    titration->nonlinear = !titration->transient;
    return titration->transient ||
           find_limit(series, noise_at(wins - 1), noise_at(wins), titration, error);
}
