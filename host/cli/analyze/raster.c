#include "cli/analyze/inside.h"

#include "cli/console.h"

#include <stdlib.h>

static bool draw(Inside* inside, uint32_t neurons, const Spikes* spikes, Error* error)
{
    const Options* options = inside->options;
    const uint32_t shown = inside_shown(inside, neurons, 100);
    const uint32_t* picks =
        neurons_pick(&inside->arena, inside->node, neurons, shown, options->sort);
    uint32_t* rows = ARENA_NEW(&inside->arena, uint32_t, neurons); /* from 1; 0 is not shown */
    if (!picks || !rows)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < shown; i++)
        rows[picks[i]] = i + 1;

    Plot* plot = analyze_plot(options, 1000, 520, error);
    if (!plot)
        return false;
    plot_script(plot,
                "unset grid\nset xlabel 'time (s)'\nset ylabel '%u of %u neurons'\nset xrange "
                "[%.12g:%.12g]\nset yrange [0:%u]\n"
                "plot '-' using 1:($2 - 0.4):(0):(0.8) with vectors nohead lt 7\n-1 0\n",
                shown, neurons, options->from_s, options->from_s + options->duration_s, shown + 1);
    for (size_t i = 0; i < spikes->count; i++)
        if (rows[(size_t)spikes->rows[i][1]])
            plot_script(plot, "%.9g %u\n", spikes->rows[i][0], rows[(size_t)spikes->rows[i][1]]);
    plot_script(plot, "e\n");
    return plot_finish(plot, error);
}

static bool analyze(Inside* inside, Error* error)
{
    const Options* options = inside->options;
    const BasinActivity* activity = inside->extension;
    if (!activity->spiking)
        return FAIL(error, "'%s' has firing rates and no spikes, so there is no raster",
                    inside->node->name);
    const double frames =
        (options->from_s + options->duration_s) * engine_info(inside->engine)->rate_hz;
    Watch watch = {inside->engine, (uint64_t)llround(frames), 0, console_progress,
                   &(Progress){.what = "running"}};
    Spikes spikes;
    bool ok = neurons_record_spikes(&watch, inside->node, options->from_s, &spikes, error);
    console_end_progress();
    ok = ok && (!options->plot || draw(inside, activity->neurons, &spikes, error));
    const double mean_hz = (double)spikes.count / activity->neurons / options->duration_s;
    if (ok && options->json)
        ok = json_print_with_table(
            json_pack("{s:I, s:f}", "neurons", (json_int_t)activity->neurons, "mean_hz", mean_hz),
            "spikes", (const double*)spikes.rows, spikes.count, 2, error);
    else if (ok)
        printf("%zu spikes of %u neurons, %.1f Hz on average\n", spikes.count, activity->neurons,
               mean_hz);
    free(spikes.rows);
    return ok;
}

static Status run(const Options* options, Error* error)
{
    if (options->duration_s == 0)
        return MISUSE(error, "a raster needs a length: -d SECONDS");
    return analyze_inside(options, BASIN_EXTENSION_ACTIVITY, analyze, error);
}

const Command analyze_raster = {"analyze raster", "TARGET", "When each neuron spikes.",
                                "duration from set seed rate node show sort json plot", run};
