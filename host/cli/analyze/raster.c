#include "cli/analyze/inside.h"

#include <stdlib.h>

static bool draw(Inside* inside, const Spikes* spikes, Error* error)
{
    const Options* options = inside->options;
    const uint32_t shown = inside_shown(inside, 100), neurons = inside->group.neurons;
    const uint32_t* picks = neurons_pick(&inside->arena, &inside->group, shown, options->sort);
    uint32_t* rows = ARENA_NEW(&inside->arena, uint32_t, neurons); /* from 1; 0 is not shown */
    if (!picks || !rows)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < shown; i++)
        rows[picks[i]] = i + 1;

    Plot* plot = analyze_plot(options, 1000, 520, error);
    if (!plot)
        return false;
    inside_label_rows(inside, plot, picks, shown);
    plot_script(plot,
                "unset grid\nset xlabel 'time (s)'\nset ylabel '%u of %u neurons'\nset xrange "
                "[%.12g:%.12g]\nset yrange [0:%u]\n"
                "plot '-' using 1:($2 - 0.4):(0):(0.8) with vectors nohead lt 7\n-1 0\n",
                shown, neurons, options->from_s, inside->end_s, shown + 1);
    for (size_t i = 0; i < spikes->count; i++)
        if (rows[(size_t)spikes->rows[i][1]])
            plot_script(plot, "%.9g %u\n", spikes->rows[i][0], rows[(size_t)spikes->rows[i][1]]);
    plot_script(plot, "e\n");
    return plot_finish(plot, error);
}

static bool analyze(Inside* inside, Error* error)
{
    const Options* options = inside->options;
    const uint32_t neurons = inside->group.neurons;
    for (uint32_t i = 0; i < inside->group.count; i++) {
        const EngineNode* node = inside->group.members[i].node;
        if (!((const BasinActivity*)node_extension(node, BASIN_EXTENSION_ACTIVITY))->spiking)
            return FAIL(error, "'%s' has firing rates and no spikes, so there is no raster",
                        node->name);
    }
    Watch watch = inside_watch(inside, inside->end_s);
    Spikes spikes;
    bool ok = neurons_record_spikes(&watch, &inside->group, options->from_s, &spikes, error);
    console_end_progress();
    ok = ok && (!options->plot || draw(inside, &spikes, error));
    const double mean_hz = (double)spikes.count / neurons / (inside->end_s - options->from_s);
    if (ok && options->json)
        ok = json_print_with_table(json_pack("{s:I, s:f, s:o}", "neurons", (json_int_t)neurons,
                                             "mean_hz", mean_hz, "nodes", inside_members(inside)),
                                   "spikes", (const double*)spikes.rows, spikes.count, 2, error);
    else if (ok)
        printf("%zu spikes of %u neurons, %.1f Hz on average\n", spikes.count, neurons, mean_hz);
    free(spikes.rows);
    return ok;
}

static Status run(const Options* options, Error* error)
{
    if (options->duration_s == 0 && !options->inputs.count)
        return MISUSE(error, "a raster needs a length: -d SECONDS, or an input with -i FILE");
    return analyze_inside(options, BASIN_EXTENSION_ACTIVITY, analyze, error);
}

const Command analyze_raster = {"analyze raster", "TARGET", "When each neuron spikes.",
                                "input duration from set seed rate node show sort json plot", run};
