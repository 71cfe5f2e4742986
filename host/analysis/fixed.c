#include "analysis/fixed.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_SINGULAR = 16, SPEED_SAMPLES = 16, FAR_STATES = 16 };

/* How many times wider than the bounds the search goes: among many states, and among few. */
#define NEAR 12
#define FAR 1000

const char* const fixed_kind_names[FIXED_KINDS] = {"stable", "unstable", "saddle", "neutral"};

typedef struct Search {
    Arena* arena;
    const Field* field;
    FixedPoints* found;
    size_t singular_count;
    double* jacobian;               /* column by column */
    double speed[FIELD_MAX_STATES]; /* the usual size of each slope */
    double rate;                    /* and of an eigenvalue */
} Search;

static void measure_speeds(Search* search)
{
    const Field* field = search->field;
    double x[FIELD_MAX_STATES], slope[FIELD_MAX_STATES];
    for (size_t k = 1; k <= SPEED_SAMPLES; k++) {
        field_sample(field, k, 1, x);
        field_slope(field, x, slope);
        for (size_t i = 0; i < field->states; i++)
            search->speed[i] += isfinite(slope[i]) ? fabs(slope[i]) / SPEED_SAMPLES : 0;
    }
    search->rate = HUGE_VAL;
    for (size_t i = 0; i < field->states; i++) {
        if (search->speed[i] <= 0)
            search->speed[i] = 1;
        search->rate = fmin(search->rate, search->speed[i] / field->width[i]);
    }
}

/* Fills in the slopes as shares of their usual sizes, and gives their length. */
static double residual(const Search* search, const double* x, double* shares)
{
    double squares = 0;
    field_slope(search->field, x, shares);
    for (size_t i = 0; i < search->field->states; i++) {
        shares[i] /= search->speed[i];
        squares += shares[i] * shares[i];
    }
    return sqrt(squares);
}

/* The neurons' slope is rough, so its differences are wide. */
static bool differentiate(Search* search, double* x)
{
    const Field* field = search->field;
    const size_t n = field->states;
    double above[FIELD_MAX_STATES], below[FIELD_MAX_STATES], sum = 0;
    for (size_t j = 0; j < n; j++) {
        const double at = x[j], h = field->width[j] * (field->neural ? 1e-2 : 1e-6);
        x[j] = at + h;
        field_slope(field, x, above);
        x[j] = at - h;
        field_slope(field, x, below);
        x[j] = at;
        for (size_t i = 0; i < n; i++) {
            search->jacobian[j * n + i] = (above[i] - below[i]) / (2 * h);
            sum += search->jacobian[j * n + i];
        }
    }
    return isfinite(sum);
}

/* Turns a residual into Newton's step, in shares of the bounds: the shortest, if there are many. */
static bool solve(Search* search, double* step)
{
    const size_t n = search->field->states;
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            search->jacobian[j * n + i] *= search->field->width[j] / search->speed[i];
    const lapack_int size = (lapack_int)n;
    lapack_int pivots[FIELD_MAX_STATES] = {0}, rank = 0;
    return !LAPACKE_dgelsy(LAPACK_COL_MAJOR, size, size, 1, search->jacobian, size, step, size,
                           pivots, 1e-9, &rank);
}

static double longest(const double* step, size_t count)
{
    double most = 0;
    for (size_t i = 0; i < count; i++)
        most = fmax(most, fabs(step[i]));
    return most;
}

/* Newton's method; a step is halved until it lowers the residual. */
static bool converge(Search* search, double* x)
{
    const Field* field = search->field;
    double step[FIELD_MAX_STATES], next[FIELD_MAX_STATES], shares[FIELD_MAX_STATES];
    double left = residual(search, x, shares);
    for (int round = 0, slow = 0; round < 60 && slow < 5 && left > 0; round++) {
        memcpy(step, shares, field->states * sizeof *step);
        if (!differentiate(search, x) || !solve(search, step))
            break;
        double after = HUGE_VAL;
        for (int halvings = 0; halvings < 16 && !(after < left); halvings++) {
            for (size_t i = 0; i < field->states; i++)
                next[i] = x[i] - ldexp(step[i], -halvings) * field->width[i];
            after = residual(search, next, shares);
        }
        /* The neurons' slope has small jumps, and one of them may pass over 0. */
        if (!(after < left) && field->neural && longest(step, field->states) < 5e-4)
            return left < 1e-2;
        if (!(after < left))
            break;
        const double moved = field_distance(field, x, next);
        memcpy(x, next, field->states * sizeof *x);
        slow += after > 0.95 * left;
        left = after;
        if (moved < 1e-11)
            break;
    }
    return left < (field->neural ? 1e-4 : 1e-11);
}

static int by_real_part(const void* a, const void* b)
{
    const double *p = a, *q = b;
    const int part = p[0] == q[0];
    return (p[part] < q[part]) - (p[part] > q[part]);
}

static bool classify(Search* search, FixedPoint* point)
{
    const size_t n = search->field->states;
    const lapack_int size = (lapack_int)n;
    double re[FIELD_MAX_STATES], im[FIELD_MAX_STATES], largest = 0;
    if (!differentiate(search, point->state) ||
        LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', size, search->jacobian, size, re, im, NULL, 1,
                      NULL, 1))
        return false;
    for (size_t i = 0; i < n; i++)
        largest = fmax(largest, hypot(re[i], im[i]));
    const double zero = 1e-7 * search->rate + 1e-8 * largest;
    bool grows = false, decays = false, stays = false;
    for (size_t i = 0; i < n; i++) {
        grows |= re[i] > zero;
        decays |= re[i] < -zero;
        stays |= fabs(re[i]) <= zero;
        point->singular |= hypot(re[i], im[i]) <= zero;
        point->eigenvalues[2 * i] = re[i];
        point->eigenvalues[2 * i + 1] = im[i];
    }
    qsort(point->eigenvalues, n, 2 * sizeof(double), by_real_part);
    if (grows)
        point->kind = decays ? FIXED_SADDLE : FIXED_UNSTABLE;
    else
        point->kind = stays ? FIXED_NEUTRAL : FIXED_STABLE;
    return true;
}

/* A line of singular points is kept as a few that lie well apart. */
static bool is_known(const Search* search, const FixedPoint* point)
{
    for (size_t k = 0; k < search->found->count; k++) {
        const FixedPoint* other = &search->found->points[k];
        double apart = search->field->neural ? 5e-3 : 1e-6;
        if (point->singular || other->singular)
            apart = point->singular && other->singular ? 0.06 : 1e-3;
        if (field_distance(search->field, point->state, other->state) < apart)
            return true;
    }
    return point->singular && search->singular_count == MAX_SINGULAR;
}

static bool comes_before(const Field* field, const double* a, const double* b)
{
    for (size_t i = 0; i < field->states; i++)
        if (fabs(a[i] - b[i]) > 1e-8 * field->width[i])
            return a[i] < b[i];
    return false;
}

/* `own` is the search in whose box x was found. False if memory runs out. */
static bool keep_if_new(Search* search, Search* own, double* x)
{
    const Field* field = search->field;
    const size_t n = field->states;
    FixedPoints* found = search->found;
    double eigenvalues[2 * FIELD_MAX_STATES], centre[FIELD_MAX_STATES];
    FixedPoint point = {.state = x, .eigenvalues = eigenvalues};
    if (!field->neural)
        field_wrap(field, x);
    if (found->count == FIXED_MAX_POINTS || is_known(search, &point) || !classify(own, &point) ||
        is_known(search, &point))
        return true;
    /* Outside the bounds, a slope that only fades away would pass for a line of points. */
    field_sample(field, 0, 1, centre);
    if (field_distance(field, x, centre) > (point.singular || field->neural ? 0.501
                                            : own == search                 ? 50
                                                                            : HUGE_VAL))
        return true;

    double* kept = ARENA_NEW(search->arena, double, 3 * n);
    if (!kept)
        return false;
    point.state = memcpy(kept, x, n * sizeof *x);
    point.eigenvalues = memcpy(kept + n, eigenvalues, 2 * n * sizeof *x);
    for (size_t k = 0; k < found->count; k++)
        found->gap = fmin(found->gap, field_distance(field, x, found->points[k].state));
    size_t at = found->count++;
    for (; at && comes_before(field, x, found->points[at - 1].state); at--)
        found->points[at] = found->points[at - 1];
    found->points[at] = point;
    search->singular_count += point.singular;
    return true;
}

/* Adds the point that x leads to, if it is new. */
static bool search_from(Search* search, double* x)
{
    return !converge(search, x) || keep_if_new(search, search, x);
}

static bool goes_far(const Field* field)
{
    return !field->neural && field->states <= FAR_STATES;
}

double fixed_far_width(const Field* field, size_t state)
{
    if (field_period(field, state) > 0)
        return fmax(field_period(field, state), field->width[state]);
    return field->states <= FAR_STATES ? FAR * fmax(field->width[state], 2)
                                       : NEAR * field->width[state];
}

/* Far from the bounds, their scales mean nothing. This takes a box of its own around x, which is
   `share` of the way back to them. */
static void centre_on(const Search* search, const double* x, double share, Field* local,
                      Search* own)
{
    const Field* field = search->field;
    for (size_t i = 0; i < field->states; i++) {
        local->width[i] =
            field->width[i] + share * fabs(x[i] - field->low[i] - field->width[i] / 2);
        local->low[i] = x[i] - local->width[i] / 2;
        own->speed[i] = 0;
    }
    measure_speeds(own);
}

/* A slope that is huge elsewhere in a wide box makes any other seem 0, so a narrow one has to
 * agree. */
static bool search_far_from(Search* search, double* x)
{
    Field local = *search->field;
    Search own = {.field = &local, .jacobian = search->jacobian};
    centre_on(search, x, 1, &local, &own);
    if (!converge(&own, x) || is_known(search, &(FixedPoint){.state = x}))
        return true;
    centre_on(search, x, 1e-3, &local, &own);
    return !converge(&own, x) || keep_if_new(search, &own, x);
}

/* At every scale between the bounds and the far box, and for half of the starts at another scale
   for each state. */
static void place_far_start(const Field* field, size_t index, double* x)
{
    field_sample(field, index + 1, 1, x);
    for (size_t i = 0; i < field->states; i++) {
        const double middle = field->low[i] + field->width[i] / 2;
        const double turn = index % 2 ? sqrt(3.0 + 4 * (double)i) : M_PI;
        x[i] = middle + (x[i] - middle) * pow(fixed_far_width(field, i) / field->width[i],
                                              fmod((double)index * turn, 1));
    }
}

/* Saddles lie between the other points. */
static void place_start_among(const Field* field, const FixedPoints* found, size_t index, double* x)
{
    field_sample(field, index + 1, 1, x);
    for (size_t i = 0; i < field->states; i++) {
        double low = field->low[i], high = low + field->width[i];
        for (size_t k = 0; k < found->count; k++) {
            low = fmin(low, found->points[k].state[i]);
            high = fmax(high, found->points[k].state[i]);
        }
        x[i] = low + (high - low) * (1.5 * (x[i] - field->low[i]) / field->width[i] - 0.25);
    }
}

static bool search_widely(Search* search, size_t starts)
{
    double x[FIELD_MAX_STATES];
    for (size_t k = 0; k < starts; k++) {
        if (k < starts * 2 / 3)
            place_far_start(search->field, k, x);
        else
            place_start_among(search->field, search->found, k, x);
        if (!search_far_from(search, x))
            return false;
    }
    return true;
}

/* Most starts lie in the bounds and some far outside. Among many states Newton's method seldom
   finds an attractor unaided, so there half of them first follow the flow. */
static void place_start(const Field* field, size_t index, double* x)
{
    static const double reaches[] = {1, 1, 3, 1, 1, 1, NEAR};
    field_sample(field, index, field->neural ? 1 : reaches[index % BASIN_COUNT(reaches)], x);
    double dt = 0;
    if (field->states > 3 && index % 2)
        for (int step = 0; step < 300; step++)
            if (!field_advance(field, x, &dt))
                break;
}

FixedPoints* fixed_find(Arena* arena, const Field* field, size_t starts, const FixedPoints* near,
                        Error* error)
{
    const size_t n = field->states;
    Search search = {.arena = arena,
                     .field = field,
                     .found = ARENA_NEW(arena, FixedPoints, 1),
                     .jacobian = calloc(n * n, sizeof(double))};
    double x[FIELD_MAX_STATES] = {0};
    bool ok = search.found && search.jacobian;
    if (ok) {
        search.found->gap = HUGE_VAL;
        measure_speeds(&search);
        ok = search_from(&search, x);
    }
    for (size_t k = 0; ok && near && k < near->count; k++)
        ok = search_from(&search, memcpy(x, near->points[k].state, n * sizeof *x)) &&
             (!goes_far(field) ||
              search_far_from(&search, memcpy(x, near->points[k].state, n * sizeof *x)));
    /* Where starts are cheap, go on for as long as new points keep turning up. */
    const size_t most = n <= 3 && !field->neural ? 10 * starts : starts;
    for (size_t k = 0, latest = 0; ok && k < most && (k < starts || k < 2 * latest); k++) {
        const size_t before = search.found->count;
        place_start(field, k, x);
        ok = search_from(&search, x);
        latest = search.found->count > before ? k : latest;
    }
    ok = ok && (!goes_far(field) || search_widely(&search, starts));
    free(search.jacobian);
    return ok || FAIL_MEMORY(error) ? search.found : NULL;
}
