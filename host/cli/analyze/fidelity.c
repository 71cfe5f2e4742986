#include "analysis/fidelity.h"
#include "cli/analyze/analyze.h"
#include "cli/console.h"
#include "cli/target.h"

#include <stdlib.h>

enum {
    USUAL_FRAMES = 480000,
    MOST_SAMPLES = 1 << 25,
    CHUNK = 1024,
    PLOTTED_SWINGS = 12,
    PLOTTED_POINTS = 2000,
    MAX_PANELS = 16,
};

/* Without -d, the time is made this many times longer until the equations have settled. */
#define FIRST_S 10.0
#define LONGER 4.0
#define LONGEST_S 1e4

typedef struct Take {
    Target target;
    size_t frames;
    float* samples; /* one output after the other */
} Take;

typedef struct Trial {
    Options options; /* with all of a bare plugin's outputs, unless some are picked */
    Arena arena;
    double seconds, rate_hz;
    Take network, ideal;
    Fidelity* results;
} Trial;

static const EngineInfo* info_of(const Take* take)
{
    return engine_info(take->target.engine);
}

static Course course_of(const Take* take, uint32_t output)
{
    return (Course){take->samples + output * take->frames, take->frames};
}

static void close_take(Take* take)
{
    target_close(&take->target);
    free(take->samples);
    *take = (Take){0};
}

static bool open_take(Trial* trial, Take* take, bool ideal, Error* error)
{
    close_take(take);
    Target* target = &take->target;
    uint32_t count = 0;
    if (!target_describe(target, &trial->options, TARGET_WITHOUT_INPUT, error) ||
        (ideal && !target_make_ideal(target, &count, error)))
        return false;
    if (ideal && !count)
        return FAIL(error, "no node of %s has model=ideal, so there is nothing to compare with",
                    trial->options.operand);
    target->quiet = ideal;
    return target_build(target, &trial->options, trial->rate_hz, 1, error);
}

static bool run_take(const Trial* trial, Take* take, const char* what, Error* error)
{
    const uint32_t outputs = info_of(take)->output_count;
    const double frames = fmax(3, round(trial->seconds * trial->rate_hz));
    if (frames * outputs > MOST_SAMPLES)
        return FAIL(error, "that is more than %d samples; give a shorter -d or a lower -r",
                    MOST_SAMPLES);
    take->frames = (size_t)frames;
    take->samples = calloc(take->frames * outputs, sizeof(float));
    if (!take->samples)
        return FAIL_MEMORY(error);
    Progress progress = {.what = what};
    float* buffers[ENGINE_MAX_CHANNELS];
    for (size_t done = 0; done < take->frames; done += CHUNK) {
        for (uint32_t i = 0; i < outputs; i++)
            buffers[i] = take->samples + i * take->frames + done;
        engine_run(take->target.engine, NULL, buffers,
                   take->frames - done < CHUNK ? take->frames - done : CHUNK);
        console_progress(&progress, (double)done / frames);
    }
    console_end_progress();
    return true;
}

/* What wraps or is a trigger has no statistics worth comparing. */
static bool pick_all_outputs(Trial* trial, Error* error)
{
    const BasinPorts* ports = engine_node(trial->ideal.target.engine, 0)->ports;
    const char* list = ports->outputs[0].name;
    for (uint32_t i = 1; list && i < ports->output_count; i++)
        if (ports->outputs[i].kind == BASIN_SIGNAL)
            list = arena_format(&trial->arena, "%s,%s", list, ports->outputs[i].name);
    trial->options.outputs = list ? arena_format(&trial->arena, "%s", list) : NULL;
    return trial->options.outputs || FAIL_MEMORY(error);
}

static bool run_ideal(Trial* trial, Error* error)
{
    const Options* options = &trial->options;
    for (int turn = 0;; turn++) {
        trial->seconds =
            options->duration_s > 0 ? options->duration_s : FIRST_S * pow(LONGER, turn);
        trial->rate_hz = options->rate_hz
                             ? (double)options->rate_hz
                             : round(fmin(fmax(USUAL_FRAMES / trial->seconds, ENGINE_MIN_RATE_HZ),
                                          DEFAULT_RATE_HZ));
        if (!open_take(trial, &trial->ideal, true, error) ||
            (trial->ideal.target.patch->bare && !options->outputs &&
             !(pick_all_outputs(trial, error) && open_take(trial, &trial->ideal, true, error))) ||
            !run_take(trial, &trial->ideal, "running the equations", error))
            return false;
        const uint32_t outputs = info_of(&trial->ideal)->output_count;
        bool settled = true;
        for (uint32_t i = 0; i < outputs; i++)
            settled &= fidelity_is_settled(course_of(&trial->ideal, i));
        if (settled || options->duration_s > 0 || trial->seconds > LONGEST_S ||
            LONGER * (double)trial->ideal.frames * outputs > MOST_SAMPLES)
            return true;
    }
}

static void add_course(Plot* plot, const char* name, Course course, size_t frames, double rate_hz)
{
    plot_script(plot, "$%s << EOD\n", name);
    for (size_t i = 0; i < frames; i += 1 + frames / PLOTTED_POINTS)
        plot_script(plot, "%.9g %.7g\n", (double)i / rate_hz, (double)course.samples[i]);
    plot_script(plot, "EOD\n");
}

/* The first swings, or all if there are few. */
static bool draw(const Trial* trial, bool faithful, Error* error)
{
    const EngineInfo* info = info_of(&trial->ideal);
    const uint32_t panels = info->output_count < MAX_PANELS ? info->output_count : MAX_PANELS;
    const size_t all = trial->ideal.frames,
                 swings = fidelity_count_swings(course_of(&trial->ideal, 0));
    const size_t frames = swings > PLOTTED_SWINGS ? all / swings * PLOTTED_SWINGS * 2 / 3 : all;
    const int height = 180 + 150 * (int)panels;
    Plot* plot = analyze_plot(&trial->options, 1000, height, error);
    if (!plot)
        return false;
    plot_script(plot,
                "unset title\nset multiplot layout %u,1 title name . ': %s' margins screen 0.09, "
                "0.97, char 4, "
                "screen %g spacing char 1.2\nset autoscale xfix\nset format x ''\n"
                "set offsets 0, 0, graph 0.05, graph 0.05\n"
                "set key at screen 0.97, screen %g right horizontal\n",
                panels, faithful ? "faithful" : "not faithful", 1 - 60.0 / height,
                1 - 32.0 / height);
    for (uint32_t i = 0; i < panels; i++) {
        add_course(plot, "ideal", course_of(&trial->ideal, i), frames, trial->rate_hz);
        add_course(plot, "neurons", course_of(&trial->network, i), frames, trial->rate_hz);
        plot_text(plot, "set ylabel ", info->outputs[i].name, "\n");
        if (i + 1 == panels)
            plot_script(plot, "set format x\nset xlabel 'time (s)'\n");
        plot_script(plot, "plot $ideal with lines lc rgb '#bbbbbb' lw 4 title 'ideal', "
                          "$neurons with lines lt 1 title 'neurons'\nunset key\n");
    }
    plot_script(plot, "unset multiplot\n");
    return plot_finish(plot, error);
}

static bool print(const Trial* trial, bool faithful, Error* error)
{
    const EngineInfo* info = info_of(&trial->ideal);
    json_t* list = trial->options.json ? json_array() : NULL;
    if (!trial->options.json)
        printf("%s, over %g s\n%-12s %12s %12s %12s %12s\n", faithful ? "faithful" : "not faithful",
               trial->seconds, "", "mean", "ideal", "deviation", "ideal");
    for (uint32_t i = 0; i < info->output_count; i++) {
        const Fidelity* result = &trial->results[i];
        const char* name = info->outputs[i].name;
        if (trial->options.json)
            json_array_append_new(list,
                                  json_pack("{s:s, s:f, s:f, s:f, s:f, s:b}", "name", name, "mean",
                                            result->mean, "deviation", result->deviation,
                                            "ideal_mean", result->ideal_mean, "ideal_deviation",
                                            result->ideal_deviation, "faithful", !result->fault));
        else
            printf("%-12s %12.5g %12.5g %12.5g %12.5g%s%s\n", name, result->mean,
                   result->ideal_mean, result->deviation, result->ideal_deviation,
                   result->fault ? "  " : "", result->fault ? result->fault : "");
    }
    return !trial->options.json || json_print(json_pack("{s:b, s:f, s:o}", "faithful", faithful,
                                                        "seconds", trial->seconds, "outputs", list),
                                              error);
}

static bool compare(Trial* trial, Error* error)
{
    if (!run_ideal(trial, error) || !open_take(trial, &trial->network, false, error) ||
        !run_take(trial, &trial->network, "running the neurons", error))
        return false;
    console_warn(trial->network.target.engine);
    const uint32_t outputs = info_of(&trial->ideal)->output_count;
    trial->results = ARENA_NEW(&trial->arena, Fidelity, outputs);
    if (!trial->results)
        return FAIL_MEMORY(error);
    bool faithful = true, moves = false;
    for (uint32_t i = 0; i < outputs; i++) {
        trial->results[i] =
            fidelity_judge(course_of(&trial->network, i), course_of(&trial->ideal, i));
        faithful &= !trial->results[i].fault;
        const Course ideal = course_of(&trial->ideal, i);
        for (size_t frame = 1; frame < ideal.frames; frame++)
            moves |= ideal.samples[frame] != ideal.samples[0];
    }
    if (!moves)
        console_say("warning: the equations stand still here, so this shows little; drive an input "
                    "with --set");
    return (!trial->options.plot || draw(trial, faithful, error)) && print(trial, faithful, error);
}

static Status run(const Options* options, Error* error)
{
    const Status status = analyze_check(options, error);
    if (status)
        return status;
    Trial trial = {.options = *options};
    const bool ok = compare(&trial, error);
    close_take(&trial.network);
    close_take(&trial.ideal);
    arena_free(&trial.arena);
    return status_of(ok);
}

const Command analyze_fidelity = {"analyze fidelity", "TARGET", "The neurons against model=ideal.",
                                  "duration set out seed rate json plot", run};
