#include "cli/analyze/inside.h"

#include "analysis/pca.h"
#include "util/text.h"

enum {
    MAX_WINDOWS = 2000,
    MAX_POINTS = 5000,    /* of the projection */
    MAX_SHOWN = 200,      /* rows of the covariance, in a plot */
    MAX_COMPONENTS = 100, /* in the JSON */
};

#define WINDOW_S 0.02
#define DEFAULT_DURATION_S 10.0
#define STEP_RATE_HZ 1000 /* a network takes the same course at any rate, and this one is cheap */

static bool draw(const Options* options, Samples samples, const Pca* pca, const double* points,
                 size_t count, Error* error)
{
    Plot* plot = analyze_plot(options, 1500, 500, error);
    if (!plot)
        return false;
    const size_t n = samples.variables, stride = (n + MAX_SHOWN - 1) / MAX_SHOWN;
    double most = 0;
    plot_script(plot, "$covariance << END\n");
    for (size_t i = 0; i < n; i += stride)
        for (size_t j = 0; j < n; j += stride) {
            plot_script(plot, "%zu %zu %.6g\n", j, i, pca->covariance[i * n + j]);
            most = fmax(most, fabs(pca->covariance[i * n + j]));
        }
    plot_script(plot, "END\n");
    plot_table(plot, "explained", pca->explained, n < 12 ? n : 12, 1);
    plot_table(plot, "points", points, count, 2);
    plot_script(
        plot,
        "set multiplot layout 1,3 title name\nset size square\nset style fill solid noborder\n"
        "set title 'covariance'\nset palette defined (-1 '#2166ac', 0 'white', 1 '#b2182b')\nset "
        "cbrange [%g:%g]\n"
        "set xrange [-0.5:%zu - 0.5]\nset yrange [%zu - 0.5:-0.5]\n"
        "plot $covariance using 1:2:(%g):(%g):3 with boxxyerror lc palette\n"
        "set title 'share of the variance'\nset xlabel 'component'\nset xrange [0.4:%zu.6]\nset "
        "xtics 1\n"
        "set yrange [0:1]\nset boxwidth 0.7\nplot $explained using ($0 + 1):1 with boxes lt 1\n"
        "set title 'projection'\nset xlabel 'component 1'\nset ylabel 'component 2'\nset autoscale "
        "xy\nset xtics auto\n"
        "plot $points with points pt 7 ps 0.4 lt 2\nunset multiplot\n",
        -most - 1e-30, most + 1e-30, n, n, (double)stride / 2, (double)stride / 2, n < 12 ? n : 12);
    return plot_finish(plot, error);
}

static bool print(const Options* options, Samples samples, const Pca* pca, const double* points,
                  size_t count, Error* error)
{
    const size_t n = samples.variables;
    if (options->json)
        return json_print_with_table(
            json_pack("{s:I, s:o, s:o}", "observations", (json_int_t)samples.count, "explained",
                      json_measures(pca->explained, n, 1), "projection",
                      json_table(points, count, 2)),
            "components", pca->components, n < MAX_COMPONENTS ? n : MAX_COMPONENTS, n, error);
    printf("%zu observations of %zu variables\ncomponent  share  together\n", samples.count, n);
    double together = 0;
    for (size_t k = 0; k < n && k < 8; k++) {
        together += pca->explained[k];
        printf("%9zu %5.1f%% %8.1f%%\n", k + 1, 100 * pca->explained[k], 100 * together);
    }
    return true;
}

static bool report(const Options* options, Samples samples, Error* error)
{
    Arena arena = {0};
    Pca pca;
    const size_t stride = samples.count / MAX_POINTS + 1,
                 count = (samples.count + stride - 1) / stride;
    double* points = arena_array(&arena, count, 2 * sizeof(double));
    bool ok = (points || FAIL_MEMORY(error)) && pca_measure(&arena, samples, &pca, error);
    for (size_t i = 0; ok && i < 2 * count; i++)
        points[i] = pca_project(&pca, samples, i / 2 * stride, i % 2);
    ok = ok && (!options->plot || draw(options, samples, &pca, points, count, error)) &&
         print(options, samples, &pca, points, count, error);
    arena_free(&arena);
    return ok;
}

static bool of_channels(const Options* options, const Recording* recording, Error* error)
{
    return report(options, (Samples){recording->samples, recording->frames, recording->channels},
                  error);
}

/* Another draw of the whole patch, run to its end. The group is left with its nodes. */
static bool run_trial(const Inside* inside, uint64_t trial, float* row, Error* error)
{
    const Options* options = inside->options;
    const EngineOptions settings = {.rate_hz = (double)options->rate_hz,
                                    .seed = options->seed + trial};
    Engine* engine = engine_new(inside->patch, &settings, error);
    const double end_s = inside->end_s;
    for (uint32_t i = 0; engine && i < inside->group.count; i++)
        inside->group.members[i].node = engine_node(engine, inside->group.members[i].index);
    const bool ok = engine && neurons_record_activity(
                                  &(Watch){.engine = engine}, &inside->group,
                                  (Windows){fmax(0, end_s - WINDOW_S), end_s, 1}, row, error);
    engine_free(engine);
    return ok;
}

static bool of_activity(Inside* inside, Error* error)
{
    const Options* options = inside->options;
    const uint32_t neurons = inside->group.neurons;
    if (neurons > PCA_MAX_VARIABLES)
        return FAIL(error, "%u neurons are too many for principal components; the limit is %d",
                    neurons, PCA_MAX_VARIABLES);
    const size_t count =
        options->trials
            ? options->trials
            : (size_t)fmin(MAX_WINDOWS, ceil((inside->end_s - options->from_s) / WINDOW_S - 1e-9));
    float* rows = arena_array(&inside->arena, count, neurons * sizeof(float));
    Watch watch = inside_watch(inside, inside->end_s);
    bool ok = rows || FAIL_MEMORY(error);
    for (size_t trial = 0; ok && trial < options->trials; trial++)
        ok = run_trial(inside, trial, rows + trial * neurons, error) &&
             console_progress(&inside->progress, (double)trial / (double)count);
    if (ok && !options->trials)
        ok = neurons_record_activity(&watch, &inside->group,
                                     (Windows){options->from_s, inside->end_s, count}, rows, error);
    console_end_progress();
    return ok && report(options, (Samples){rows, count, neurons}, error);
}

static Status run(const Options* options, Error* error)
{
    const char *slash = strrchr(options->operand, '/'), *name = slash ? slash : options->operand;
    if ((strchr(name, '.') || text_equal(name, "-")) && !text_ends_with(name, ".yaml") &&
        !text_ends_with(name, ".yml") && !text_ends_with(name, ".so")) {
        if (options->trials || options->sets.count || options->node || options->inputs.count)
            return MISUSE(
                error,
                "--trials, -i, --set and --node go with a patch or a plugin, and '%s' is a file",
                options->operand);
        return analyze_file(options, 0, of_channels, error);
    }
    if (options->inputs.count && options->trials)
        return MISUSE(error, "--trials goes without -i; put the input into --set");
    if (options->inputs.count)
        return analyze_inside(options, BASIN_EXTENSION_ACTIVITY, of_activity, error);
    Options completed = *options;
    completed.duration_s = options->duration_s > 0 ? options->duration_s : DEFAULT_DURATION_S;
    completed.rate_hz = options->rate_hz ? options->rate_hz : STEP_RATE_HZ;
    return analyze_inside(&completed, BASIN_EXTENSION_ACTIVITY, of_activity, error);
}

const Command analyze_pca = {"analyze pca", "FILE|TARGET",
                             "Principal components of a file's channels or a network's activity.",
                             "input duration from trials set seed rate node json plot", run};
