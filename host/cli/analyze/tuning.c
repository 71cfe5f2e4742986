#include "cli/analyze/inside.h"

#include <string.h>

static bool draw(Inside* inside, const BasinTuning* tuning, const double* curves, Error* error)
{
    const uint32_t shown = inside_shown(inside, 40);
    const uint32_t* picks = neurons_pick(&inside->arena, &inside->group, shown, false);
    double* some = arena_array(&inside->arena, shown, TUNING_POINTS * sizeof(double));
    if (!picks || !some)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < shown; i++)
        memcpy(some + i * TUNING_POINTS, curves + (size_t)picks[i] * TUNING_POINTS,
               TUNING_POINTS * sizeof(double));
    const BasinView view = {"tuning curves", NULL, tuning->stimulus, -1, 1, shown,
                            TUNING_POINTS,   some};
    return view_draw_curves(inside->options, &view, "rate (Hz)", error);
}

static bool analyze(Inside* inside, Error* error)
{
    const BasinTuning* tuning = inside->extension;
    const uint32_t neurons = inside->group.neurons;
    const double* curves = neurons_tuning_curves(&inside->arena, &inside->group);
    if (!curves)
        return FAIL_MEMORY(error);
    if (inside->options->plot && !draw(inside, tuning, curves, error))
        return false;
    if (inside->options->json) {
        double stimuli[TUNING_POINTS];
        for (int i = 0; i < TUNING_POINTS; i++)
            stimuli[i] = 2.0 * i / (TUNING_POINTS - 1) - 1;
        return json_print_with_table(json_pack("{s:I, s:s, s:o, s:o}", "neurons",
                                               (json_int_t)neurons, "axis", tuning->stimulus,
                                               "stimulus", json_measures(stimuli, TUNING_POINTS, 1),
                                               "nodes", inside_members(inside)),
                                     "rates_hz", curves, neurons, TUNING_POINTS, error);
    }
    double top_hz = 0;
    for (size_t i = 0; i < (size_t)neurons * TUNING_POINTS; i++)
        top_hz = fmax(top_hz, curves[i]);
    printf("%u neurons, with rates up to %.0f Hz\n", neurons, top_hz);
    return true;
}

static Status run(const Options* options, Error* error)
{
    return options->view ? analyze_inside(options, BASIN_EXTENSION_VIEWS, inside_view, error)
                         : analyze_inside(options, BASIN_EXTENSION_TUNING, analyze, error);
}

const Command analyze_tuning = {"analyze tuning", "TARGET",
                                "Each neuron's rate against what it encodes.",
                                "input set seed rate node view show json plot", run};
