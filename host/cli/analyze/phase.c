#include "analysis/portrait.h"
#include "cli/analyze/sweep.h"

enum { PRINTED_STATES = 6 };

/* `found` holds the ideal points, and with --neural the neurons' too. */
static bool draw(Sweeps* sweeps, const FixedPoints* const found[2], Error* error)
{
    const Options* options = sweeps->inside->options;
    Field* field = &sweeps->field;
    const Sweep* sweep = sweeps->count ? sweeps->axes : NULL;
    Plot* plot = analyze_plot(options, options->neural ? 1400 : 800, 700, error);
    if (!plot)
        return false;
    plot_text(plot, "name0 = ", sweeps_state_name(sweeps, sweeps->xy[0]), "\n");
    plot_text(plot, "name1 = ", sweep ? sweep->name : sweeps_state_name(sweeps, sweeps->xy[1]),
              field->states == 1 && !sweep ? " . \"'\"\n" : "\n");
    plot_script(plot, "set xlabel name0\nset ylabel name1\n");
    if (options->neural)
        plot_script(plot, "set multiplot layout 1,2\n");
    for (int side = 0; side <= options->neural; side++) {
        field->neural = side;
        if (options->neural)
            plot_script(plot, "set title name . ': %s'\n", side ? "neurons" : "ideal");
        if (sweep)
            portrait_input(plot, field, &field->inputs[sweep->input], sweep->from, sweep->to);
        else if (field->states == 1)
            portrait_flux(plot, field, found[side]);
        else
            portrait_states(plot, field, found[side], sweeps->xy);
    }
    if (options->neural)
        plot_script(plot, "unset multiplot\n");
    return plot_finish(plot, error);
}

static void print(const Field* field, const FixedPoints* found, const char* whose)
{
    printf("%zu fixed point%s%s\n", found->count, found->count == 1 ? "" : "s", whose);
    const size_t shown = field->states < PRINTED_STATES ? field->states : PRINTED_STATES;
    const char* more = shown < field->states ? " ..." : "";
    for (const FixedPoint* point = found->points; point < found->points + found->count; point++) {
        printf("%-8s at", fixed_kind_names[point->kind]);
        for (size_t i = 0; i < shown; i++)
            printf(" %.6g", fabs(point->state[i]) < 1e-12 * field->width[i] ? 0 : point->state[i]);
        printf("%s; eigenvalues", more);
        for (const double* value = point->eigenvalues; value < point->eigenvalues + 2 * shown;
             value += 2) {
            printf(" %.4g", value[0]);
            if (value[1] != 0)
                printf("%+.4gi", value[1]);
        }
        printf("%s\n", more);
    }
}

static bool portray(Sweeps* sweeps, Error* error)
{
    Inside* inside = sweeps->inside;
    const Options* options = inside->options;
    Field* field = &sweeps->field;
    if (sweeps->count && (sweeps->count > 1 || field->states > 1 || sweeps->axes[0].input < 0))
        return FAIL(error, "phase sweeps one input of a system with one state; for anything else "
                           "use 'analyze bifurcation'");
    if (options->neural && !field->flow->neural_slope)
        return FAIL(error, "--neural: '%s' has no neurons that stand for its flow",
                    inside->node->name);
    const size_t starts = field->states <= 8 ? 1000 : field->states <= 128 ? 48 : 8;
    const FixedPoints* found[2] = {fixed_find(&inside->arena, field, starts, NULL, error)};
    if (!found[0])
        return false;
    if (options->neural) {
        field->neural = true;
        found[1] = fixed_find(&inside->arena, field, field->states <= 3 ? 100 : 8, found[0], error);
        if (!found[1])
            return false;
    }
    if (options->plot && !draw(sweeps, found, error))
        return false;
    if (options->json) {
        json_t* root =
            json_pack("{s:o, s:o, s:o}", "fixed_points", json_fixed_points(found[0], field->states),
                      "box", json_box(field, true), "close_box", json_box(field, false));
        if (found[1])
            json_object_set_new(root, "neural_fixed_points",
                                json_fixed_points(found[1], field->states));
        return json_print(root, error);
    }
    print(field, found[0], "");
    if (found[1])
        print(field, found[1], " of the neurons");
    sweeps_print_box(sweeps);
    return true;
}

static bool analyze(Inside* inside, Error* error)
{
    Sweeps sweeps;
    const bool ok = sweeps_open(&sweeps, inside, error) && portray(&sweeps, error);
    sweeps_close(&sweeps);
    return ok;
}

static Status run(const Options* options, Error* error)
{
    return analyze_inside(options, BASIN_EXTENSION_FLOW, analyze, error);
}

const Command analyze_phase = {"analyze phase", "TARGET",
                               "The flow, and its fixed points with their kinds.",
                               "set seed rate node xy sweep neural json plot", run};
