#include "cli/feed.h"

#include "cli/console.h"
#include "util/atomic_file.h"
#include "util/text.h"

bool feed_check_options(const Options* options, Error* error)
{
    if (options->loop && !options->inputs.count)
        return FAIL(error, "--loop repeats the inputs; give one with -i FILE");
    return !options->tail || options->inputs.count || options->duration_s > 0 ||
           FAIL(error, "--tail plays on after the inputs; give one with -i FILE");
}

bool feed_has_sound(const Options* options)
{
    for (uint32_t i = 0; i < options->inputs.count; i++)
        if (!song_is_file(options->inputs.items[i]))
            return true;
    return false;
}

bool feed_reads_standard_input(const Options* options)
{
    for (uint32_t i = 0; i < options->inputs.count; i++)
        if (text_equal(options->inputs.items[i], "-") ||
            text_ends_with(options->inputs.items[i], "=-"))
            return true;
    return false;
}

/* The shell may have put a file behind `-`. */
static const char* behind(const char* path, const char* standard)
{
    return text_equal(path, "-") ? standard : path;
}

static bool is_not_included(void* output, Patch* owner, PatchNode* node, const char* name)
{
    (void)owner, (void)name;
    return !node->included || !same_file(node->included->origin, output);
}

static bool check_output(const Inputs* inputs, Patch* patch, const char* path, const char* what,
                         Error* error)
{
    char output[PATH_MAX];
    snprintf(output, sizeof output, "%s", behind(path, "/dev/stdout"));
    if ((!patch->bare && same_file(patch->origin, output)) ||
        !patch_visit_nodes(patch, is_not_included, output))
        return FAIL(error, "'%s' is the patch; give the %s another name", path, what);
    bool is_input = inputs->song.path && same_file(inputs->song.path, output);
    for (uint32_t i = 0; i < inputs->file_count; i++)
        is_input |= same_file(behind(inputs->files[i].path, "/dev/stdin"), output);
    return !is_input || FAIL(error, "'%s' is an input; give the %s another name", path, what);
}

static void warn_of_unheard(const Inputs* inputs, const EngineInfo* info, const char* target,
                            bool live)
{
    if (inputs->file_count && !info->reads_input)
        console_say("warning: %s reads no input, so -i gives only the %slength", target,
                    live ? "" : "rate and the ");
    if (inputs->song.path && !info->reads_midi && !info->reads_transport)
        console_say("warning: %s reads no MIDI, so '%s' gives only the length", target,
                    inputs->song.path);
    for (uint32_t i = 0; !live && info->reads_input && i < inputs->route_count; i++)
        if (!inputs->routes[i].file)
            console_say("warning: no file is given for the input '%s', so it is silent",
                        info->inputs[i].name);
}

bool feed_build(Inputs* inputs, Target* target, const Options* options, double rate_hz,
                const char* output, Error* error)
{
    const InputsSpec spec = {.arguments = options->inputs.items,
                             .count = options->inputs.count,
                             .rate_hz = rate_hz,
                             .copies = target_copies(target, options),
                             .bpm = options->bpm,
                             .loops = options->loop};
    if (!inputs_open(inputs, target->patch, &spec, error) ||
        (output && !check_output(inputs, target->patch, output,
                                 target->options.live ? "recording" : "output", error)) ||
        !target_build(target, options, inputs->rate_hz, inputs->copies, error))
        return false;
    const EngineInfo* info = engine_info(target->engine);
    inputs_begin(inputs, info->rate_hz,
                 options->duration_s > 0 ? (uint64_t)llround(options->duration_s * info->rate_hz)
                                         : UINT64_MAX);
    target_warn_of_width(target, options);
    if (options->bpm > 0 && !info_follows_song(info) && !inputs->song.path &&
        !(output && song_is_file(output)))
        console_say("warning: --bpm has no effect, since %s %s", options->operand,
                    info->reads_transport ? "has sync off; add --set sync=1"
                                          : "reads neither bpm, beat nor bar");
    if (options->inputs.count || options->duration_s > 0)
        warn_of_unheard(inputs, info, options->operand, target->options.live);
    return true;
}

Sink* feed_open_sink(Inputs* inputs, const EngineInfo* info, const Options* options,
                     const char* path, uint64_t frames, Error* error)
{
    const SinkSpec spec = {
        .path = path,
        .bits = (uint32_t)options->bits,
        .frames = frames,
        .metadata =
            inputs_metadata(inputs, info, options->duration_s > 0 ? frames : SINK_UNKNOWN_LENGTH),
    };
    Sink* sink = sink_open(&spec, info, error);
    if (sink && sink_caveat(sink))
        console_say("warning: %s", sink_caveat(sink));
    if (sink && spec.metadata && spec.metadata->incomplete)
        console_say(
            "warning: the input has more tags or markers than basin copies, and '%s' lacks some",
            path);
    return sink;
}

void feed_warn(const Inputs* inputs)
{
    for (uint32_t i = 0; i < inputs->file_count; i++)
        if (inputs_warning(&inputs->files[i]))
            console_say("warning: %s", inputs_warning(&inputs->files[i]));
}
