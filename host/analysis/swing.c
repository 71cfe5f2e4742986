#include "analysis/swing.h"

#include <math.h>
#include <string.h>

enum { WINDOW_STEPS = 1500, MOST_WINDOWS = 40, RESTLESS_WINDOWS = 8 };

#define TOLERANCE 1e-6 /* of a step; like the next, in a state's own scale */
#define STILL 2e-4
#define SETTLED 1e-3 /* a share of the swing, from one window to the next */
#define ENDLESS 1e9

typedef struct Window {
    double low[SWING_MAX_STATES], high[SWING_MAX_STATES];
    double size; /* of the widest swing */
} Window;

static double scale_of(const Field* field, size_t i, double x)
{
    return field->width[i] + 0.1 * fabs(x);
}

/* Bogacki and Shampine's step, with `slope` that at x. Gives its error, in tolerances. */
static double try_step(const Field* field, const double* x, const double* slope, double dt,
                       double* next, double* next_slope)
{
    const size_t n = field->states;
    double second[SWING_MAX_STATES], third[SWING_MAX_STATES], error = 0;
    for (size_t i = 0; i < n; i++)
        next[i] = x[i] + dt / 2 * slope[i];
    field_slope(field, next, second);
    for (size_t i = 0; i < n; i++)
        next[i] = x[i] + dt * 3 / 4 * second[i];
    field_slope(field, next, third);
    for (size_t i = 0; i < n; i++)
        next[i] = x[i] + dt * (2 * slope[i] + 3 * second[i] + 4 * third[i]) / 9;
    field_slope(field, next, next_slope);
    for (size_t i = 0; i < n; i++) {
        const double off =
            dt * (-5 * slope[i] + 6 * second[i] + 8 * third[i] - 9 * next_slope[i]) / 72;
        /* A small spiral has to be followed as closely as a large one, or it would seem to die. */
        const double allowed =
            fmin(TOLERANCE * scale_of(field, i, x[i]),
                 1e-4 * fabs(next[i] - x[i]) + 1e-3 * TOLERANCE * scale_of(field, i, x[i]));
        error = isfinite(off) ? fmax(error, fabs(off) / allowed) : HUGE_VAL;
    }
    return error;
}

static bool run_window(const Field* field, double* x, double* dt, Window* window)
{
    const size_t n = field->states;
    double slope[SWING_MAX_STATES], next[SWING_MAX_STATES], next_slope[SWING_MAX_STATES];
    field_slope(field, x, slope);
    memcpy(window->low, x, n * sizeof *x);
    memcpy(window->high, x, n * sizeof *x);
    for (int step = 0; step < WINDOW_STEPS; step++) {
        const double error = try_step(field, x, slope, *dt, next, next_slope);
        *dt = fmin(*dt * fmin(2, fmax(0.2, 0.8 / cbrt(error + 1e-12))), 1e12);
        if (error > 1)
            continue;
        field_wrap(field, memcpy(x, next, n * sizeof *x));
        memcpy(slope, next_slope, n * sizeof *x);
        for (size_t i = 0; i < n; i++) {
            window->low[i] = fmin(window->low[i], x[i]);
            window->high[i] = fmax(window->high[i], x[i]);
        }
    }
    window->size = 0;
    for (size_t i = 0; i < n; i++) {
        if (fabs(x[i]) > ENDLESS * field->width[i])
            return false;
        window->size = fmax(window->size, (window->high[i] - window->low[i]) / field->width[i]);
    }
    return window->size > STILL;
}

static bool surrounds_attractor(const Field* field, const FixedPoints* found, const Window* window)
{
    for (const FixedPoint* point = found->points; point < found->points + found->count; point++) {
        bool inside = point->kind == FIXED_STABLE || point->kind == FIXED_NEUTRAL;
        for (size_t i = 0; i < field->states; i++) {
            const double slack = fmax(window->high[i] - window->low[i], STILL * field->width[i]);
            inside &= point->state[i] >= window->low[i] - slack &&
                      point->state[i] <= window->high[i] + slack;
        }
        if (inside)
            return true;
    }
    return false;
}

/* A cycle repeats its size. Chaos does not, and then the later windows count together. What shrinks
   to the end around a stable point is only slow to reach it. */
bool swing_measure(const Field* field, const FixedPoints* found, double* x, Swing* swing)
{
    for (size_t i = 0; i < field->states; i++)
        x[i] += 1e-3 * (1 + 0.3 * (double)i) * field->width[i];
    double dt = 1e-6, before = 0;
    int turns = 0, trend = 0;
    Window window;
    for (int k = 0; k < MOST_WINDOWS && turns < RESTLESS_WINDOWS; k++) {
        if (!run_window(field, x, &dt, &window))
            return false;
        const int now = window.size > before ? 1 : -1;
        turns += k > 1 && now != trend;
        trend = now;
        *swing = turns < 2
                     ? (Swing){window.low[0], window.high[0]}
                     : (Swing){fmin(swing->min, window.low[0]), fmax(swing->max, window.high[0])};
        if (k > 1 && turns < 2 && fabs(window.size - before) < SETTLED * window.size &&
            !(trend < 0 && k < 4 && surrounds_attractor(field, found, &window)))
            return true;
        before = window.size;
    }
    return turns >= RESTLESS_WINDOWS / 2 || trend > 0 ||
           !surrounds_attractor(field, found, &window);
}
