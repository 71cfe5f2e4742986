#include "analysis/portrait.h"

#include <math.h>

enum { ARROWS = 21, CELLS = 80, FLUX_POINTS = 400, ORBITS = 12, ORBIT_STEPS = 500 };

/* A rectangle of two states, or of one state and an input. */
typedef struct Plane {
    const Field* field;
    double* input;
    double low[2], width[2];
} Plane;

static Plane plane_around(const Field* field, const FixedPoints* found, const size_t xy[2])
{
    Plane plane = {.field = field};
    for (int axis = 0; axis < 2; axis++) {
        double low = field->low[xy[axis]], high = low + field->width[xy[axis]];
        const double margin = 0.04 * (high - low);
        for (size_t k = 0; k < found->count; k++) {
            low = fmin(low, found->points[k].state[xy[axis]] - margin);
            high = fmax(high, found->points[k].state[xy[axis]] + margin);
        }
        plane.low[axis] = low;
        plane.width[axis] = high - low;
    }
    return plane;
}

/* `across` and `up` go from 0 to 1. Gives the place, then the slope there. */
static void probe(const Plane* plane, double across, double up, double out[4])
{
    out[0] = plane->low[0] + across * plane->width[0];
    out[1] = plane->low[1] + up * plane->width[1];
    out[2] = out[3] = 0;
    if (plane->input)
        *plane->input = out[1];
    field_slope(plane->field, out, out + 2);
}

/* An arrow's length goes with the root of the speed, so that slow ones still show. */
static void add_arrows(Plot* plot, const Plane* plane)
{
    double rows[ARROWS * ARROWS][4], speeds[ARROWS * ARROWS], most = 1e-300;
    for (int k = 0; k < ARROWS * ARROWS; k++) {
        const int column = k % ARROWS, row = k / ARROWS;
        probe(plane, (column + 0.5) / ARROWS, (row + 0.5) / ARROWS, rows[k]);
        speeds[k] = hypot(rows[k][2] / plane->width[0], rows[k][3] / plane->width[1]);
        most = isfinite(speeds[k]) ? fmax(most, speeds[k]) : most;
    }
    for (int k = 0; k < ARROWS * ARROWS; k++)
        for (int axis = 0; axis < 2; axis++) {
            rows[k][2 + axis] *= speeds[k] > 0 ? 0.9 / ARROWS / sqrt(speeds[k] * most) : 0;
            rows[k][axis] -= rows[k][2 + axis] / 2;
        }
    plot_table(plot, "arrows", rows[0], BASIN_COUNT(rows), 4);
}

/* Joins the places on the edges of each cell at which the slope of `state` changes sign. The third
 * column is the kind that a fixed point of a single state has there. */
static void add_nullcline(Plot* plot, const Plane* plane, int state)
{
    double lines[2][CELLS + 1][4];
    plot_script(plot, "$null%d << EOD\nNaN NaN -1\n\n", state);
    for (int row = 0; row <= CELLS; row++) {
        double(*now)[4] = lines[row % 2], (*last)[4] = lines[1 - row % 2];
        for (int column = 0; column <= CELLS; column++)
            probe(plane, (double)column / CELLS, (double)row / CELLS, now[column]);
        for (int column = 0; row && column < CELLS; column++) {
            const double* corners[] = {last[column], last[column + 1], now[column + 1],
                                       now[column]};
            const double rise = corners[1][2] - corners[0][2] + corners[2][2] - corners[3][2];
            const FixedKind kind = fabs(rise) <= 1e-9 * fabs(corners[3][2] - corners[0][2])
                                       ? FIXED_NEUTRAL
                                   : rise < 0 ? FIXED_STABLE
                                              : FIXED_UNSTABLE;
            for (int edge = 0, ends = 0; edge < 4; edge++) {
                const double *a = corners[edge], *b = corners[(edge + 1) % 4];
                if ((a[2 + state] > 0) == (b[2 + state] > 0))
                    continue;
                const double share = a[2 + state] / (a[2 + state] - b[2 + state]);
                plot_script(plot, "%.9g %.9g %d\n%s", a[0] + share * (b[0] - a[0]),
                            a[1] + share * (b[1] - a[1]), (int)kind, ends++ % 2 ? "\n" : "");
            }
        }
    }
    plot_script(plot, "EOD\n");
}

static void add_orbits(Plot* plot, const Field* field, const size_t xy[2])
{
    plot_script(plot, "$orbits << EOD\n");
    for (size_t orbit = 1; orbit <= ORBITS; orbit++) {
        double x[FIELD_MAX_STATES], dt = 0;
        field_sample(field, orbit, 0.9, x);
        for (int step = 0; step < ORBIT_STEPS; step++) {
            plot_script(plot, "%.9g %.9g\n", x[xy[0]], x[xy[1]]);
            if (!field_advance(field, x, &dt))
                break;
        }
        plot_script(plot, "\n");
    }
    plot_script(plot, "EOD\n");
}

static void add_points(Plot* plot, const Field* field, const FixedPoints* found, const size_t xy[2])
{
    plot_script(plot, "$points << EOD\n0 0 -1\n");
    for (const FixedPoint* point = found->points; point < found->points + found->count; point++)
        plot_script(plot, "%.9g %.9g %d\n", point->state[xy[0]],
                    field->states > 1 ? point->state[xy[1]] : 0, (int)point->kind);
    plot_script(plot, "EOD\n");
}

static void begin(Plot* plot, const Plane* plane)
{
    plot_script(plot, "set key below\nplot [%.9g:%.9g] [%.9g:%.9g] ", plane->low[0],
                plane->low[0] + plane->width[0], plane->low[1], plane->low[1] + plane->width[1]);
}

void portrait_mark(Plot* plot, double size)
{
    static const char* const marks[FIXED_KINDS] = {"7 lc 7", "6 lc 2", "2 lc 4", "13 lc 5"};
    for (int kind = 0; kind < FIXED_KINDS; kind++)
        plot_script(plot,
                    "$points using 1:($3 == %d ? $2 : NaN) with points pt %s ps %g lw %g title "
                    "'%s'%s",
                    kind, marks[kind], size, size + 0.5, fixed_kind_names[kind],
                    kind + 1 < FIXED_KINDS ? ", " : "\n");
}

void portrait_flux(Plot* plot, const Field* field, const FixedPoints* found)
{
    const size_t xy[2] = {0, 0};
    const Plane plane = plane_around(field, found, xy);
    double rows[FLUX_POINTS + 1][4];
    for (int k = 0; k <= FLUX_POINTS; k++)
        probe(&plane, (double)k / FLUX_POINTS, 0, rows[k]);
    plot_table(plot, "flux", rows[0], BASIN_COUNT(rows), 4);
    add_points(plot, field, found, xy);
    plot_script(plot, "set key below\nset autoscale xfix\nset xzeroaxis lt 8\n"
                      "plot $flux using 1:3 with lines lc 1 lw 2 notitle, ");
    portrait_mark(plot, 1.6);
}

void portrait_states(Plot* plot, const Field* field, const FixedPoints* found, const size_t xy[2])
{
    const Plane shown = plane_around(field, found, xy);
    add_orbits(plot, field, xy);
    add_points(plot, field, found, xy);
    if (field->states == 2) {
        const Plane plane = plane_around(field, found, (size_t[]){0, 1});
        add_arrows(plot, &plane);
        add_nullcline(plot, &plane, 0);
        add_nullcline(plot, &plane, 1);
    }
    begin(plot, &shown);
    if (field->states == 2) {
        plot_script(plot,
                    "$arrows using %zu:%zu:%zu:%zu with vectors head filled size screen 0.005,25 "
                    "fixed lc 8 notitle, ",
                    xy[0] + 1, xy[1] + 1, xy[0] + 3, xy[1] + 3);
        for (size_t axis = 0; axis < 2; axis++)
            plot_script(plot,
                        "$null%zu using %zu:%zu with lines lc %zu lw 2 title name%zu . \"' = 0\", ",
                        xy[axis], xy[0] + 1, xy[1] + 1, 1 + 2 * axis, axis);
    }
    plot_script(plot, "$orbits with lines lc 6 notitle, ");
    portrait_mark(plot, 1.6);
}

void portrait_input(Plot* plot, const Field* field, double* input, double from, double to)
{
    const double before = *input;
    const Plane plane = {field, input, {field->low[0], from}, {field->width[0], to - from}};
    add_arrows(plot, &plane);
    add_nullcline(plot, &plane, 0);
    *input = before;
    begin(plot, &plane);
    plot_script(plot, "$arrows with vectors head filled size screen 0.005,25 fixed lc 8 notitle");
    static const int colours[FIXED_KINDS] = {1, 2, 0, 5};
    for (int kind = 0; kind < FIXED_KINDS; kind++)
        if (kind != FIXED_SADDLE)
            plot_script(plot,
                        ", $null0 using 1:($3 == %d ? $2 : NaN) with lines lc %d lw 2 title '%s'",
                        kind, colours[kind], fixed_kind_names[kind]);
    plot_script(plot, "\n");
}
