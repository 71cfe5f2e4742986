#include "cli/command.h"

#include "cli/console.h"
#include "cli/target.h"
#include "offline/offline.h"
#include "offline/scheduler.h"
#include "util/atomic_file.h"
#include "util/clock.h"
#include "util/text.h"

typedef struct Render {
    Target target;
    Inputs inputs;
    Sink* sink;
    Progress progress;
    uint64_t frames_expected, frames_done;
} Render;

static bool report(void* data, uint64_t frames_done)
{
    Render* render = data;
    render->frames_done = frames_done;
    console_warn(render->target.engine);
    return console_progress(&render->progress,
                            render->frames_expected == SOURCE_UNKNOWN_LENGTH
                                ? (double)NAN
                                : (double)frames_done / (double)render->frames_expected);
}

/* The shell may have put a file behind `-`. */
static const char* behind(const char* path, const char* standard)
{
    return text_equal(path, "-") ? standard : path;
}

static bool check_inputs(const Render* render, const Options* options, Error* error)
{
    const Inputs* inputs = &render->inputs;
    const EngineInfo* info = engine_info(render->target.engine);
    const Patch* patch = render->target.patch;
    const char* output = behind(options->output, "/dev/stdout");
    if (!patch->bare && same_file(patch->origin, output))
        return FAIL(error, "'%s' is the patch; give the output another name", options->output);
    for (uint32_t i = 0; i < inputs->file_count; i++)
        if (same_file(behind(source_info(inputs->files[i].source)->path, "/dev/stdin"), output))
            return FAIL(error, "'%s' is an input; give the output another name", options->output);
    if (inputs->file_count && !info->reads_input)
        console_say("warning: %s reads no input, so -i gives only the rate and the length",
                    options->operand);
    for (uint32_t i = 0; info->reads_input && i < inputs->route_count; i++)
        if (!inputs->routes[i].file)
            console_say("warning: no file is given for the input '%s', so it is silent",
                        info->inputs[i].name);
    return true;
}

static Status render_with(Render* render, const Options* options, Error* error)
{
    Target* target = &render->target;
    Inputs* inputs = &render->inputs;
    if (!target_describe(target, options,
                         options->inputs.count ? TARGET_WITH_INPUT : TARGET_WITHOUT_INPUT, error) ||
        !inputs_open(inputs, target->patch, options->inputs.items, options->inputs.count,
                     (double)options->rate_hz, error) ||
        !target_build(target, options, inputs->rate_hz, inputs->copies, error))
        return STATUS_FAILED;
    if (!options->inputs.count && options->duration_s == 0)
        return MISUSE(error, "render needs a length: give an input with -i FILE, or -d SECONDS");
    if (!check_inputs(render, options, error))
        return STATUS_FAILED;

    const EngineInfo* info = engine_info(target->engine);
    const uint64_t frames = options->duration_s > 0
                                ? (uint64_t)llround(options->duration_s * info->rate_hz)
                                : SINK_UNKNOWN_LENGTH;
    render->frames_expected = options->duration_s > 0 ? frames : inputs->frames;
    console_limit_patience();
    console_catch_interrupts();
    render->sink =
        sink_open(&(SinkSpec){options->output, (uint32_t)options->bits, render->frames_expected},
                  info, error);
    if (!render->sink || ((options->duration_s > 0 || inputs->exact) &&
                          !sink_promise(render->sink, render->frames_expected, error)))
        return STATUS_FAILED;
    const Offline offline = {
        .engine = target->engine,
        .inputs = inputs,
        .sink = render->sink,
        .frames = frames,
        .block = (uint32_t)options->block,
        .jobs = options->jobs ? (uint32_t)options->jobs : scheduler_core_count(),
        .progress = report,
        .data = render,
    };
    const double start_s = clock_now_s();
    if (!offline_render(&offline, error))
        return STATUS_FAILED;
    const double run_s = clock_now_s() - start_s;

    console_end_progress();
    for (uint32_t i = 0; i < inputs->file_count; i++)
        if (source_warning(inputs->files[i].source))
            console_say("warning: %s", source_warning(inputs->files[i].source));
    console_warn_of_clipping(render->sink);
    if (options->stats)
        fprintf(stderr, "build_s=%.3f run_s=%.3f realtime_factor=%.1f jobs=%u kernel=%s\n",
                target->build_s, run_s, (double)render->frames_done / info->rate_hz / run_s,
                offline.jobs, target_kernel(target));
    return STATUS_OK;
}

static Status run(const Options* options, Error* error)
{
    if (!options->output)
        return MISUSE(error, "render needs a file to write: -o FILE");
    if (!sink_check(&(SinkSpec){options->output, (uint32_t)options->bits, 0}, error))
        return STATUS_USAGE;
    Render render = {.progress = {.what = "rendering"}};
    const Status status = render_with(&render, options, error);
    sink_free(render.sink);
    inputs_close(&render.inputs);
    target_close(&render.target);
    return status;
}

const Command command_render = {"render", "TARGET", "Run it offline, into a file.",
                                "input output duration rate set out seed bpm block jobs bits stats",
                                run};
