#include "cli/analyze/inside.h"

enum { MAX_NEURONS = 8000 }; /* half a gigabyte */

static bool draw(Inside* inside, uint32_t neurons, const double* weights, Error* error)
{
    const uint32_t shown = inside_shown(inside, neurons, 500);
    const uint32_t* picks =
        neurons_pick(&inside->arena, inside->node, neurons, shown, inside->options->sort);
    double* some = ARENA_NEW(&inside->arena, double, (size_t)shown* shown);
    if (!picks || !some)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < shown; i++)
        for (size_t j = 0; j < shown; j++)
            some[i * shown + j] = weights[(size_t)picks[i] * neurons + picks[j]];
    return view_draw_matrix(inside->options,
                            &(BasinView){"weights", NULL, NULL, 0, 0, shown, shown, some}, error);
}

static bool analyze(Inside* inside, Error* error)
{
    const BasinWeights* extension = inside->extension;
    const size_t neurons = extension->neurons;
    if (neurons > MAX_NEURONS)
        return FAIL(error, "the weights of %zu neurons are too many; the limit is %d neurons",
                    neurons, MAX_NEURONS);
    const double* inputs = inside_inputs(inside, error);
    if (!inputs)
        return false;
    double* weights = ARENA_NEW(&inside->arena, double, neurons* neurons);
    double* bias = ARENA_NEW(&inside->arena, double, neurons);
    if (!weights || !bias || !extension->fill(inside->node->instance, inputs, weights, bias))
        return FAIL_MEMORY(error);
    if (inside->options->plot && !draw(inside, extension->neurons, weights, error))
        return false;
    if (inside->options->json)
        return json_print_with_table(json_pack("{s:I, s:o}", "neurons", (json_int_t)neurons, "bias",
                                               json_measures(bias, neurons, 1)),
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

const Command analyze_weights = {"analyze weights", "TARGET",
                                 "The full matrix from neuron to neuron.",
                                 "set seed rate node view show sort json plot", run};
