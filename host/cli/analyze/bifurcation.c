#include "analysis/hopf.h"
#include "analysis/portrait.h"
#include "analysis/swing.h"
#include "cli/analyze/sweep.h"

#include <string.h>

enum { MAP_SIDE = 61, FEW_STATES = SWING_MAX_STATES };

static void spread(const Sweep* sweep, size_t count, double* values)
{
    for (size_t k = 0; k < count; k++)
        values[k] = sweep->from + (sweep->to - sweep->from) * (double)k / (double)(count - 1);
    values[count - 1] = sweep->to;
}

static const FixedPoints* find(void* data, double value, const FixedPoints* near, Error* error)
{
    Sweeps* sweeps = data;
    if (!sweeps_move(sweeps, (double[2]){value}, error))
        return NULL;
    return fixed_find(&sweeps->inside->arena, &sweeps->field,
                      sweeps->field.states <= FEW_STATES ? 100 : 4, near, error);
}

/* Where it does not come to rest. */
typedef struct Cycles {
    size_t count;
    double rows[BRANCHES_MAX_VALUES][3]; /* the value, and the first state's least and greatest */
} Cycles;

/* From the node's own start; and if that rests, from the cycle of a neighbouring value, upward and
   then downward, since a cycle may lie beside a stable point. */
static bool find_cycles(Sweeps* sweeps, const Branches* branches, Cycles* cycles, Error* error)
{
    const Field* field = &sweeps->field;
    double ends[BRANCHES_MAX_VALUES][SWING_MAX_STATES];
    Swing swings[BRANCHES_MAX_VALUES];
    bool swinging[BRANCHES_MAX_VALUES] = {false};
    for (size_t step = 0; step < 2 * branches->count - 1; step++) {
        const bool upward = step < branches->count;
        const size_t k = upward ? step : 2 * branches->count - 2 - step,
                     neighbour = upward ? k - (k > 0) : k + 1;
        if (!upward && (swinging[k] || !swinging[neighbour]))
            continue;
        if (!sweeps_move(sweeps, (double[2]){branches->values[k]}, error))
            return false;
        field_sample(field, 1, 0.5, ends[k]);
        if (upward && field->flow->state)
            field->flow->state(field->instance, field->inputs, ends[k]);
        swinging[k] = upward && swing_measure(field, branches->points[k], ends[k], &swings[k]);
        if (!swinging[k] && swinging[neighbour])
            swinging[k] = swing_measure(field, branches->points[k],
                                        memcpy(ends[k], ends[neighbour], sizeof *ends), &swings[k]);
    }
    for (size_t k = 0; k < branches->count; k++)
        if (swinging[k])
            memcpy(cycles->rows[cycles->count++],
                   (double[]){branches->values[k], swings[k].min, swings[k].max},
                   sizeof *cycles->rows);
    return true;
}

static void mark_values(Plot* plot, const Bifurcations* list, const char* label)
{
    for (const double* value = list->values; value < list->values + list->count; value++)
        plot_script(plot,
                    "set arrow from %.9g, graph 0 to %.9g, graph 1 nohead dt 2 lc 8\n"
                    "set label '%s' at %.9g, graph 0.97 offset char 0.5, 0\n",
                    *value, *value, label, *value);
}

static bool draw_diagram(Sweeps* sweeps, const Branches* branches, const Cycles* cycles,
                         Error* error)
{
    Plot* plot = analyze_plot(sweeps->inside->options, 900, 600, error);
    if (!plot)
        return false;
    plot_text(plot, "set xlabel ", sweeps->axes[0].name, "\n");
    plot_text(plot, "set ylabel ", sweeps_state_name(sweeps, 0), "\n");
    plot_script(plot, "$points << EOD\n");
    for (size_t k = 0; k < branches->count; k++) {
        const FixedPoints* found = branches->points[k];
        for (const FixedPoint* point = found->points; point < found->points + found->count; point++)
            plot_script(plot, "%.9g %.9g %d\n", branches->values[k], point->state[0],
                        (int)point->kind);
        if (!found->count) /* gnuplot needs something to scale its axis by */
            plot_script(plot, "%.9g 0 -1\n", branches->values[k]);
    }
    plot_script(plot, "EOD\n");
    mark_values(plot, &branches->folds, "fold");
    mark_values(plot, &branches->hopfs, "Hopf");
    if (cycles->count)
        plot_table(plot, "cycles", cycles->rows[0], cycles->count, 3);
    plot_script(plot,
                "set key below\nset offsets 0, 0, graph 0.03, graph 0.03\n"
                "plot [%.9g:%.9g] $points with dots lc rgb '#ffffffff' notitle, ",
                sweeps->axes[0].from, sweeps->axes[0].to);
    if (cycles->count)
        plot_script(plot, "$cycles using 1:2 with points pt 7 ps 0.4 lc 3 title 'cycle', "
                          "$cycles using 1:3 with points pt 7 ps 0.4 lc 3 notitle, ");
    portrait_mark(plot, 0.6);
    return plot_finish(plot, error);
}

static json_t* json_branches(const Branches* branches, size_t states)
{
    json_t* list = json_array();
    for (size_t k = 0; k < branches->count; k++)
        if (json_array_append_new(list, json_fixed_points(branches->points[k], states))) {
            json_decref(list);
            return NULL;
        }
    return list;
}

static json_t* json_cycles(const Cycles* cycles)
{
    json_t* list = json_array();
    for (const double(*row)[3] = cycles->rows; row < cycles->rows + cycles->count; row++)
        json_array_append_new(list, json_pack("{s:f, s:f, s:f}", "value", (*row)[0], "min",
                                              (*row)[1], "max", (*row)[2]));
    return list;
}

static void print_values(const Sweep* sweep, const Bifurcations* list, const char* what)
{
    for (const double* value = list->values; value < list->values + list->count; value++)
        printf("%s at %s = %.6g\n", what, sweep->name,
               fabs(*value) < 1e-6 * (sweep->to - sweep->from) ? 0 : *value);
}

/* A line for each stretch of values. */
static void print_cycles(const Sweeps* sweeps, const Branches* branches, const Cycles* cycles)
{
    const double step = branches->values[1] - branches->values[0];
    for (size_t first = 0, end = 0; first < cycles->count; first = end) {
        double least = HUGE_VAL, most = -HUGE_VAL;
        do {
            least = fmin(least, cycles->rows[end][1]);
            most = fmax(most, cycles->rows[end][2]);
        } while (++end < cycles->count &&
                 cycles->rows[end][0] - cycles->rows[end - 1][0] < 1.5 * step);
        printf("it keeps moving from %s = %.6g to %.6g, with %s between %.4g and %.4g\n",
               sweeps->axes[0].name, cycles->rows[first][0], cycles->rows[end - 1][0],
               sweeps_state_name(sweeps, 0), least, most);
    }
}

static bool diagram(Sweeps* sweeps, Error* error)
{
    const Options* options = sweeps->inside->options;
    const Sweep* sweep = sweeps->axes;
    const bool few = sweeps->field.states <= FEW_STATES;
    Branches branches = {.find = find,
                         .data = sweeps,
                         .count = !few               ? 21
                                  : sweep->input < 0 ? 101
                                                     : BRANCHES_MAX_VALUES,
                         .most_points = few ? 64 : 4};
    spread(sweep, branches.count, branches.values);
    Cycles cycles = {0};
    const bool is_all = !field_caveat(&sweeps->field); /* or its eigenvalues are not the system's */
    if (!branches_follow(&branches, error) ||
        (is_all && !hopf_find(&branches, &sweeps->field, error)) ||
        (is_all && few && !find_cycles(sweeps, &branches, &cycles, error)) ||
        (options->plot && !draw_diagram(sweeps, &branches, &cycles, error)))
        return false;
    if (options->json)
        return json_print(
            json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "folds",
                      json_measures(branches.folds.values, branches.folds.count, 1), "hopfs",
                      json_measures(branches.hopfs.values, branches.hopfs.count, 1), "values",
                      json_measures(branches.values, branches.count, 1), "fixed_points",
                      json_branches(&branches, sweeps->field.states), "cycles",
                      json_cycles(&cycles), "box", json_box(&sweeps->field, true), "close_box",
                      json_box(&sweeps->field, false)),
            error);
    print_values(sweep, &branches.folds, "fold");
    if (!branches.folds.count)
        printf("no fold found from %g to %g\n", sweep->from, sweep->to);
    print_values(sweep, &branches.hopfs, "Hopf point");
    print_cycles(sweeps, &branches, &cycles);
    sweeps_print_box(sweeps);
    return true;
}

typedef struct Map {
    size_t side;
    double values[2][MAP_SIDE];
    double counts[MAP_SIDE * MAP_SIDE]; /* a row for each value of the second sweep */
    double least, most;
} Map;

/* The inner loop takes the sweep that needs no rebuilding, if there is one. */
static bool count_line(Sweeps* sweeps, Map* map, size_t line, Arena* arena, Error* error)
{
    const FixedPoints* found = NULL;
    for (size_t k = 0; k < map->side; k++) {
        const size_t column = sweeps->axes[0].input < 0 ? line : k;
        const size_t row = sweeps->axes[0].input < 0 ? k : line;
        if (!sweeps_move(sweeps, (double[]){map->values[0][column], map->values[1][row]}, error))
            return false;
        found = fixed_find(arena, &sweeps->field, sweeps->field.states <= FEW_STATES ? 28 : 4,
                           found, error);
        if (!found)
            return false;
        const double count = (double)found->count;
        map->counts[row * map->side + column] = count;
        map->least = fmin(map->least, count);
        map->most = fmax(map->most, count);
    }
    return true;
}

static bool draw_map(const Sweeps* sweeps, const Map* map, Error* error)
{
    Plot* plot = analyze_plot(sweeps->inside->options, 850, 700, error);
    if (!plot)
        return false;
    plot_text(plot, "set xlabel ", sweeps->axes[0].name, "\n");
    plot_text(plot, "set ylabel ", sweeps->axes[1].name, "\n");
    plot_table(plot, "counts", map->counts, map->side, map->side);
    plot_script(
        plot,
        "unset grid\nset autoscale fix\nset cblabel 'fixed points'\nset cbtics %g\n"
        "set cbrange [%g:%g]\nset palette defined (0 '#deebf7', 1 '#08519c')\n"
        "set palette maxcolors %g\n"
        "plot $counts matrix using (%.12g + $1 * %.12g):(%.12g + $2 * %.12g):3 with image\n",
        ceil((map->most - map->least + 1) / 10), map->least - 0.5, map->most + 0.5,
        fmax(map->most - map->least + 1, 2), map->values[0][0],
        map->values[0][1] - map->values[0][0], map->values[1][0],
        map->values[1][1] - map->values[1][0]);
    return plot_finish(plot, error);
}

static bool chart(Sweeps* sweeps, Error* error)
{
    const Options* options = sweeps->inside->options;
    Map map = {.side = MAP_SIDE, .least = HUGE_VAL};
    if (sweeps->field.states > FEW_STATES)
        map.side = 7;
    else if (sweeps->axes[0].input < 0 && sweeps->axes[1].input < 0)
        map.side = 21;
    for (size_t axis = 0; axis < 2; axis++)
        spread(&sweeps->axes[axis], map.side, map.values[axis]);
    for (size_t line = 0; line < map.side; line++) {
        Arena arena = {0};
        const bool ok = count_line(sweeps, &map, line, &arena, error);
        arena_free(&arena);
        if (!ok)
            return false;
    }
    if (options->plot && !draw_map(sweeps, &map, error))
        return false;
    if (options->json)
        return json_print_with_table(json_pack("{s:o, s:o, s:o}", "columns",
                                               json_measures(map.values[0], map.side, 1), "rows",
                                               json_measures(map.values[1], map.side, 1), "box",
                                               json_box(&sweeps->field, true)),
                                     "counts", map.counts, map.side, map.side, error);
    printf("from %g to %g fixed points, on a grid of %zu by %zu\n", map.least, map.most, map.side,
           map.side);
    sweeps_print_box(sweeps);
    return true;
}

static bool analyze(Inside* inside, Error* error)
{
    Sweeps sweeps;
    bool ok = sweeps_open(&sweeps, inside, error);
    ok = ok && (sweeps.count == 1 ? diagram(&sweeps, error) : chart(&sweeps, error));
    sweeps_close(&sweeps);
    return ok;
}

static Status run(const Options* options, Error* error)
{
    if (!options->sweeps.count)
        return MISUSE(error, "bifurcation needs --sweep NAME=FROM:TO, once or twice");
    return analyze_inside(options, BASIN_EXTENSION_FLOW, analyze, error);
}

const Command analyze_bifurcation = {
    "analyze bifurcation", "TARGET",
    "How the fixed points and cycles change with one parameter or two.",
    "set seed rate node sweep json plot", run};
