#include "orbit.h"

#include "modes.h"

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
    if (!history_step(self->history, self->equations, whole, dt_s) ||
        !history_step(self->history, self->equations, to, dt_s / 2) ||
        !history_step(self->history, self->equations, to, dt_s / 2))
        return HUGE_VAL;
    /* The past is kept in straight pieces, whose corners would hold a finer step up. */
    const double tolerance = self->equations->delays ? 50 * TOLERANCE : TOLERANCE;
    for (uint32_t d = 0; d < self->equations->states; d++) {
        const double size = fmin(seen->high[d] - seen->low[d], 10 * fabs(to[d]));
        const double allowed = tolerance * (size + fabs(to[d] - from[d])) + 1e-13 * fabs(to[d]);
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
        if (!self->equations->angles[d] &&
            all.high[d] - all.low[d] > 1.5 * (early.high[d] - early.low[d]) + 1e-30)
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

/* What a run has seen so far. */
typedef struct Run {
    size_t first;
    Extent seen;
    double steepest[MAX_STATES];
    double t, moved_s; /* since its start: now, and when it last moved */
    double dt_s;
} Run;

static void apply_drive(const Orbit* self, const Drive* drive, Run* run, double* values)
{
    const Equations* equations = self->equations;
    for (uint32_t i = 0; i < equations->inputs; i++) {
        values[equations->states + i] =
            drive->level[i] + drive->swing[i] * sin(drive->rate[i] * run->t + drive->phase[i]);
        run->dt_s = fmin(run->dt_s, 0.2 / drive->rate[i]);
    }
    history_recall(self->history, equations, values);
}

/* The error of a step does not show an angle that turns evenly, or a pulse that it has jumped. */
static void observe(const Orbit* self, Run* run, const double* values)
{
    const Equations* equations = self->equations;
    double slope[MAX_STATES];
    equations_slope(equations, values, slope);
    for (uint32_t d = 0; d < equations->states; d++) {
        run->seen.low[d] = fmin(run->seen.low[d], values[d]);
        run->seen.high[d] = fmax(run->seen.high[d], values[d]);
        run->steepest[d] = fmax(run->steepest[d], fabs(slope[d]));
        if (!(fabs(slope[d]) <= STILL * run->steepest[d]))
            run->moved_s = run->t;
        if (equations->angles[d])
            run->dt_s = fmin(run->dt_s, 0.05 / fabs(slope[d]));
    }
    if (equations->timed)
        run->dt_s = fmin(run->dt_s, fmax(self->horizon_s, run->t) / 2000);
}

/* It may only be creeping past a saddle, or on its way to infinity. */
static bool has_come_to_rest(const Orbit* self, const Run* run, const double* values)
{
    const Equations* equations = self->equations;
    if (run->moved_s == run->t || run->t - run->moved_s < equations->longest_lag_s ||
        (equations->timed && run->t < fmax(self->horizon_s, 2 * run->moved_s)))
        return false;
    return run->moved_s < 0 || (modes_at(equations, values).growth <= 0 &&
                                judge(self, run->first, run->t).outcome == MOVES);
}

Ending orbit_run(Orbit* self, const double* start, const Drive* drive, size_t most)
{
    const Equations* equations = self->equations;
    Run run = {.first = self->count, .moved_s = -HUGE_VAL, .dt_s = 1e-7};
    double values[MAX_VALUES];
    memcpy(values, start, self->width * sizeof(double));
    memcpy(run.seen.low, start, equations->states * sizeof(double));
    memcpy(run.seen.high, start, equations->states * sizeof(double));
    equations_hold_past(equations, values);
    history_begin(self->history, equations, values);

    for (size_t k = 0; k < most && (!drive || run.t < drive->seconds); k++) {
        if (drive)
            apply_drive(self, drive, &run, values);
        double* point = orbit_point(self, self->count++);
        memcpy(point, values, self->width * sizeof(double));
        point[self->width] = 0;
        for (uint32_t d = 0; d < equations->states; d++)
            if (fabs(values[d]) > ENDLESS * (1 + fabs(start[d])))
                return (Ending){.outcome = DIVERGES, .state = d};
        observe(self, &run, values);
        if (!drive && has_come_to_rest(self, &run, values))
            return (Ending){.outcome = RESTS};
        point[self->width] =
            take_step(self, &run.seen, values, 1e-12 + 1e-5 * run.t / (double)(k + 1), &run.dt_s);
        if (point[self->width] == 0)
            return judge_halt(self, run.first, values);
        run.t += point[self->width];
        equations_wrap(equations, values);
        history_add(self->history, equations, values);
    }
    return judge(self, run.first, run.t);
}

double orbit_seconds(const Orbit* self, Segment segment)
{
    double seconds = 0;
    for (size_t k = segment.first; k < segment.end; k++)
        seconds += orbit_dwell_s(self, k);
    return seconds;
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
            const double step = (orbit_point(self, k + 1)[d] - box.low[d]) / size - x;
            const double change =
                self->equations->angles[d] ? remainder(step, 2 * M_PI / size) : step;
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
