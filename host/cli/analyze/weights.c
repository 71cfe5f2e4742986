#include "cli/analyze/inside.h"

#include "analysis/weights.h"

enum { MAX_NEURONS = 8000 }; /* half a gigabyte */

static bool draw(Inside* inside, const double* weights, Error* error)
{
    const uint32_t shown = inside_shown(inside, 500);
    const uint32_t* picks =
        neurons_pick(&inside->arena, &inside->group, shown, inside->options->sort);
    double* some = ARENA_NEW(&inside->arena, double, (size_t)shown* shown);
    if (!picks || !some)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < shown; i++)
        for (size_t j = 0; j < shown; j++)
            some[i * shown + j] = weights[(size_t)picks[i] * inside->group.neurons + picks[j]];
    return view_draw_matrix(inside->options,
                            &(BasinView){"weights", NULL, NULL, 0, 0, shown, shown, some}, error);
}

static void warn_of_gaps(const Weights* weights, size_t count)
{
    if (weights->left_out)
        console_say("warning: the wires to and from '%s' are left out, since only a population "
                    "tells what its ports are made of",
                    weights->left_out);
    while (count && weights->matrix[count - 1] == 0)
        count--;
    if (!count)
        console_say("note: no wire joins these neurons; --node a,b or --node all shows those "
                    "between nodes");
}

static bool analyze(Inside* inside, Error* error)
{
    const size_t neurons = inside->group.neurons;
    if (neurons > MAX_NEURONS)
        return FAIL(error, "the weights of %zu neurons are too many; the limit is %d neurons",
                    neurons, MAX_NEURONS);
    Watch watch = inside_watch(inside, inside->end_s);
    const bool ran = watch_run(&watch, error);
    console_end_progress();
    Weights measured;
    if (!ran || !(weights_measure(&inside->arena, inside->engine, &inside->group, &measured) ||
                  FAIL_MEMORY(error)))
        return false;
    warn_of_gaps(&measured, neurons * neurons);
    const double* weights = measured.matrix;
    if (inside->options->plot && !draw(inside, weights, error))
        return false;
    if (inside->options->json)
        return json_print_with_table(json_pack("{s:I, s:o, s:o}", "neurons", (json_int_t)neurons,
                                               "bias", json_measures(measured.bias, neurons, 1),
                                               "nodes", inside_members(inside)),
                                     "weights", weights, neurons, neurons, error);
    double low = HUGE_VAL, high = -HUGE_VAL;
    for (size_t i = 0; i < neurons * neurons; i++) {
        low = fmin(low, weights[i]);
        high = fmax(high, weights[i]);
    }
    printf("%zu by %zu weights, from %.4g to %.4g\n", neurons, neurons, low, high);
    return true;
}

static Status run(const Options* options, Error* error)
{
    return options->view ? analyze_inside(options, BASIN_EXTENSION_VIEWS, inside_view, error)
                         : analyze_inside(options, BASIN_EXTENSION_WEIGHTS, analyze, error);
}

const Command analyze_weights = {
    "analyze weights", "TARGET",
    "The full matrix from neuron to neuron; with -d or -i, at the end.",
    "input duration set seed rate node view show sort json plot", run};
