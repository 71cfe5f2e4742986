#include "orbit.h"

#include <lapacke.h>
#include <string.h>

#define TOLERANCE 2e-8 /* of a step, as a share of how far the state has ranged */
#define ENDLESS 1e15
#define STILL 1e-7 /* of the greatest slope so far */

Extent orbit_extent(const Orbit* self, Segment segment)
{
    Extent box = {0};
    for (uint32_t d = 0; d < self->equations->states; d++) {
        box.low[d] = box.high[d] = orbit_point(self, segment.first)[d];
        for (size_t k = segment.first; k < segment.end; k++) {
            box.low[d] = fmin(box.low[d], orbit_point(self, k)[d]);
            box.high[d] = fmax(box.high[d], orbit_point(self, k)[d]);
        }
    }
    return box;
}

/* Takes a step in two halves, and gives its error in tolerances, judged by the step in one. */
static double try_step(const Orbit* self, const Extent* seen, const double* from, double dt_s,
                       double* to)
{
    double whole[MAX_VALUES], error = 0;
    memcpy(whole, from, self->width * sizeof(double));
    memcpy(to, from, self->width * sizeof(double));
    if (!equations_advance(self->equations, whole, dt_s) ||
        !equations_advance(self->equations, to, dt_s / 2) ||
        !equations_advance(self->equations, to, dt_s / 2))
        return HUGE_VAL;
    for (uint32_t d = 0; d < self->equations->states; d++) {
        const double size = fmin(seen->high[d] - seen->low[d], 10 * fabs(to[d]));
        const double allowed = TOLERANCE * (size + fabs(to[d] - from[d])) + 1e-13 * fabs(to[d]);
        error = fmax(error, fabs(to[d] - whole[d]) / (allowed + 1e-30));
    }
    return error;
}

/* Steps as far as is accurate, and gives how far that was; 0 if it cannot go on. No step is shorter
   than `least_s`, so that a jump in the equations does not hold it up. */
static double take_step(const Orbit* self, const Extent* seen, double* values, double least_s,
                        double* dt_s)
{
    double next[MAX_VALUES];
    for (;;) {
        const double tried_s = fmax(*dt_s, least_s);
        const double error = try_step(self, seen, values, tried_s, next);
        *dt_s = tried_s * fmin(2, fmax(0.2, 0.85 * pow(error + 1e-9, -0.2)));
        if (error <= 1 || (tried_s <= least_s && isfinite(error))) {
            memcpy(values, next, self->width * sizeof(double));
            return tried_s;
        }
        if (tried_s <= least_s)
            return 0;
    }
}

/* A run that is still spreading at its end is taken never to stop. */
static Ending judge(const Orbit* self, size_t first, double seconds)
{
    size_t middle = first;
    for (double t = 0; middle + 1 < self->count && t < seconds / 2; middle++)
        t += orbit_dwell_s(self, middle);
    const Extent early = orbit_extent(self, (Segment){.first = first, .end = middle + 1});
    const Extent all = orbit_extent(self, (Segment){.first = first, .end = self->count});
    for (uint32_t d = 0; d < self->equations->states; d++)
        if (all.high[d] - all.low[d] > 1.5 * (early.high[d] - early.low[d]) + 1e-30)
            return (Ending){.outcome = DIVERGES, .state = d};
    return (Ending){.outcome = MOVES};
}

/* Where a run cannot go on, either a state is shooting off or a function has left its domain. */
static Ending judge_halt(const Orbit* self, size_t first, const double* values)
{
    for (uint32_t d = 0; d < self->equations->states; d++)
        if (fabs(values[d]) > 10 * (1 + fabs(orbit_point(self, first)[d])))
            return (Ending){.outcome = DIVERGES, .state = d};
    return (Ending){.outcome = UNDEFINED};
}

Ending orbit_run(Orbit* self, const double* start, const Drive* drive, size_t most)
{
    const uint32_t states = self->equations->states;
    const size_t first = self->count;
    double values[MAX_VALUES], slope[MAX_STATES], steepest[MAX_STATES] = {0};
    double t = 0, dt_s = 1e-7;
    memcpy(values, start, self->width * sizeof(double));
    Extent seen = {0};
    memcpy(seen.low, start, states * sizeof(double));
    memcpy(seen.high, start, states * sizeof(double));

    for (size_t k = 0; k < most && (!drive || t < drive->seconds); k++) {
        for (uint32_t i = 0; drive && i < self->equations->inputs; i++) {
            values[states + i] =
                drive->level[i] + drive->swing[i] * sin(drive->rate[i] * t + drive->phase[i]);
            dt_s = fmin(dt_s, 0.2 / drive->rate[i]);
        }
        double* point = orbit_point(self, self->count++);
        memcpy(point, values, self->width * sizeof(double));
        point[self->width] = 0;

        equations_slope(self->equations, values, slope);
        bool still = !drive;
        for (uint32_t d = 0; d < states; d++) {
            if (fabs(values[d]) > ENDLESS * (1 + fabs(start[d])))
                return (Ending){.outcome = DIVERGES, .state = d};
            seen.low[d] = fmin(seen.low[d], values[d]);
            seen.high[d] = fmax(seen.high[d], values[d]);
            steepest[d] = fmax(steepest[d], fabs(slope[d]));
            still &= fabs(slope[d]) <= STILL * steepest[d];
        }
        /* It may only be creeping past a saddle, or on its way to infinity. */
        if (still && (k == 0 || (modes_at(self->equations, values).growth <= 0 &&
                                 judge(self, first, t).outcome == MOVES)))
            return (Ending){.outcome = RESTS};
        point[self->width] =
            take_step(self, &seen, values, 1e-12 + 1e-5 * t / (double)(k + 1), &dt_s);
        if (point[self->width] == 0)
            return judge_halt(self, first, values);
        t += point[self->width];
    }
    return judge(self, first, t);
}

double orbit_rate(const Orbit* self, Segment segment)
{
    const Extent box = orbit_extent(self, segment);
    double speed = 0, spread = 0;
    for (uint32_t d = 0; d < self->equations->states; d++) {
        const double size = box.high[d] - box.low[d];
        double seconds = 0, sum = 0, squares = 0;
        for (size_t k = segment.first; size > 0 && k + 1 < segment.end; k++) {
            const double x = (orbit_point(self, k)[d] - box.low[d]) / size;
            const double change = (orbit_point(self, k + 1)[d] - box.low[d]) / size - x;
            const double dt_s = orbit_dwell_s(self, k);
            seconds += dt_s;
            sum += x * dt_s;
            squares += x * x * dt_s;
            speed += dt_s > 0 ? change * change / dt_s : 0;
        }
        spread += seconds > 0 ? squares - sum * sum / seconds : 0;
    }
    return spread > 0 ? sqrt(speed / spread) : 0;
}

double orbit_nearest(const Orbit* self, Segment segment, const double* radius, const double* x,
                     double* way)
{
    const uint32_t states = self->equations->states;
    double least = HUGE_VAL;
    for (size_t k = segment.first; k + 1 < segment.end; k++) {
        const double *a = orbit_point(self, k), *b = orbit_point(self, k + 1);
        double along = 0, length = 1e-300, square = 0, here[MAX_STATES];
        for (uint32_t d = 0; d < states; d++) {
            along += (x[d] - a[d]) * (b[d] - a[d]) / (radius[d] * radius[d]);
            length += (b[d] - a[d]) * (b[d] - a[d]) / (radius[d] * radius[d]);
        }
        along = fmin(1, fmax(0, along / length));
        for (uint32_t d = 0; d < states; d++) {
            here[d] = a[d] + along * (b[d] - a[d]) - x[d];
            square += here[d] * here[d] / (radius[d] * radius[d]);
        }
        if (square < least) {
            least = square;
            memcpy(way, here, states * sizeof(double));
        }
    }
    return sqrt(least);
}

/* Column-major, by central differences. */
static bool jacobian(const Equations* equations, const double* values, double* matrix)
{
    const uint32_t n = equations->states;
    double moved[MAX_VALUES], above[MAX_STATES], below[MAX_STATES];
    memcpy(moved, values, (n + equations->inputs) * sizeof(double));
    for (uint32_t j = 0; j < n; j++) {
        const double nudge = 1e-6 * fabs(values[j]) + 1e-8;
        moved[j] = values[j] + nudge;
        bool finite = equations_slope(equations, moved, above);
        moved[j] = values[j] - nudge;
        finite &= equations_slope(equations, moved, below);
        moved[j] = values[j];
        for (uint32_t i = 0; i < n; i++) {
            matrix[j * n + i] = (above[i] - below[i]) / (2 * nudge);
            if (!finite || !isfinite(matrix[j * n + i]))
                return false;
        }
    }
    return true;
}

Modes modes_at(const Equations* equations, const double* values)
{
    const int n = (int)equations->states;
    double matrix[MAX_STATES * MAX_STATES], re[MAX_STATES], im[MAX_STATES], work[8 * MAX_STATES];
    if (!jacobian(equations, values, matrix) ||
        LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, matrix, n, re, im, NULL, 1, NULL, 1, work,
                           (int)BASIN_COUNT(work)) != 0)
        return (Modes){0};
    Modes modes = {.growth = -HUGE_VAL};
    for (int d = 0; d < n; d++) {
        const double modulus = hypot(re[d], im[d]);
        modes.fastest = fmax(modes.fastest, modulus);
        if (modulus > 1e-7 && (modes.slowest == 0 || modulus < modes.slowest))
            modes.slowest = modulus;
        if (re[d] > modes.growth) {
            modes.growth = re[d];
            modes.turning = fabs(im[d]);
        }
    }
    return modes;
}

bool find_fixed_point(const Equations* equations, const double* radius, double* values)
{
    const int n = (int)equations->states;
    for (int round = 0; round < 30; round++) {
        double matrix[MAX_STATES * MAX_STATES], change[MAX_STATES], largest = 0;
        lapack_int pivots[MAX_STATES];
        if (!equations_slope(equations, values, change) || !jacobian(equations, values, matrix) ||
            LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, matrix, n, pivots, change, n) != 0)
            return false;
        for (int d = 0; d < n; d++) {
            values[d] -= change[d];
            largest = fmax(largest, fabs(change[d]) / radius[d]);
        }
        if (largest < 1e-8)
            return true;
    }
    return false;
}
