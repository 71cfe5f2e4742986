#include "cli/command.h"

#include "cli/console.h"
#include "cli/feed.h"
#include "offline/offline.h"
#include "util/clock.h"

typedef struct Render {
    Target target;
    Inputs inputs;
    Sink* sink; /* or: */
    MidiSink* midi_sink;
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
                                : fmin(1, (double)frames_done / (double)render->frames_expected));
}

static bool open_sink(Render* render, const Options* options, Error* error)
{
    const EngineInfo* info = engine_info(render->target.engine);
    const Inputs* inputs = &render->inputs;
    const uint64_t tail = options->tail ? (uint64_t)(ENGINE_TAIL_S * info->rate_hz) : 0;
    render->frames_expected =
        inputs->frames == SOURCE_UNKNOWN_LENGTH ? inputs->frames : inputs->frames + tail;
    if (song_is_file(options->output)) {
        if (!info->sends_midi)
            return FAIL(error,
                        "%s sends no MIDI to write to '%s'; that needs an entry under 'sends'",
                        options->operand, options->output);
        render->midi_sink =
            midi_sink_open(options->output, info->rate_hz,
                           options->bpm > 0 ? options->bpm : ENGINE_USUAL_BPM, error);
        return render->midi_sink != NULL;
    }
    render->sink = feed_open_sink(&render->inputs, info, options, options->output,
                                  render->frames_expected, error);
    return render->sink &&
           (!inputs->exact || tail || sink_promise(render->sink, inputs->frames, error));
}

/* A table is data, whose end nobody listens to. */
static Ending ending_of(const Render* render, const Options* options)
{
    const Inputs* inputs = &render->inputs;
    const EngineInfo* info = engine_info(render->target.engine);
    bool heard = inputs->song.path && info->plays_notes;
    for (uint32_t i = 0; info->reads_input && i < inputs->file_count; i++)
        heard |= source_info(inputs->files[i].source)->metadata != NULL;
    if (options->tail)
        return ENDING_TAIL;
    return heard && render->sink && options->duration_s == 0 ? ENDING_CHECKED : ENDING_CUT;
}

static Status render_with(Render* render, const Options* options, Error* error)
{
    Target* target = &render->target;
    target->options.for_outputs = true;
    if (!target_describe(target, options,
                         feed_has_sound(options) ? TARGET_WITH_INPUT : TARGET_WITHOUT_INPUT,
                         error) ||
        !feed_build(&render->inputs, target, options, (double)options->rate_hz, options->output,
                    error))
        return STATUS_FAILED;
    if (!options->inputs.count && options->duration_s == 0)
        return MISUSE(error, "render needs a length: give an input with -i FILE, or -d SECONDS");
    console_limit_patience();
    console_catch_interrupts();
    if (!open_sink(render, options, error))
        return STATUS_FAILED;
    const Offline offline = {
        .engine = target->engine,
        .inputs = &render->inputs,
        .sink = render->sink,
        .midi_sink = render->midi_sink,
        .ending = ending_of(render, options),
        .block = (uint32_t)options->block,
        .jobs = target->options.threads,
        .progress = report,
        .data = render,
    };
    const double start_s = clock_now_s();
    bool cut_off = false;
    if (!offline_render(&offline, &cut_off, error))
        return STATUS_FAILED;
    const double run_s = clock_now_s() - start_s;

    console_end_progress();
    feed_warn(&render->inputs);
    if (cut_off && !options->tail)
        console_say("warning: it is still sounding when the input ends, and is cut off there; "
                    "--tail lets it die away");
    if (cut_off && options->tail)
        console_say("warning: the sound had not died away after %g s, and is cut off there",
                    ENGINE_TAIL_S);
    if (render->sink)
        console_warn_of_clipping(render->sink);
    if (options->stats)
        fprintf(stderr, "build_s=%.3f run_s=%.3f realtime_factor=%.1f jobs=%u kernel=%s\n",
                target->build_s, run_s,
                (double)render->frames_done / engine_info(target->engine)->rate_hz / run_s,
                offline.jobs, target_kernel(target));
    return STATUS_OK;
}

static Status run(const Options* options, Error* error)
{
    if (!options->output)
        return MISUSE(error, "render needs a file to write: -o FILE");
    if (song_is_file(options->output) && options->bits)
        return MISUSE(error, "--bits has no meaning for a MIDI file");
    if (!feed_check_options(options, error) ||
        (!song_is_file(options->output) &&
         !sink_check(&(SinkSpec){.path = options->output, .bits = (uint32_t)options->bits}, error)))
        return STATUS_USAGE;
    if (options->loop && options->duration_s == 0)
        return MISUSE(error, "with --loop, render needs a length: -d SECONDS");
    Render render = {.progress = {.what = "rendering"}};
    const Status status = render_with(&render, options, error);
    sink_free(render.sink);
    midi_sink_free(render.midi_sink);
    inputs_close(&render.inputs);
    target_close(&render.target);
    return status;
}

const Command command_render = {
    "render", "TARGET", "Run it offline, into a file.",
    "input loop tail output duration rate set out stereo seed bpm block jobs bits stats", run};
