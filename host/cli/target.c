#include "cli/target.h"

#include "cli/console.h"
#include "cli/lv2_target.h"
#include "util/clock.h"
#include "util/team.h"
#include "util/text.h"

bool target_describe(Target* target, const Options* options, TargetInput input, Error* error)
{
    const bool is_uri = lv2_target_is_uri(options->operand);
    target->patch = is_uri ? lv2_target_patch(options->operand, options->preset, error)
                           : target_read(options->operand, input, error);
    if (!target->patch ||
        (options->preset && !is_uri &&
         !patch_set_preset(target->patch, options->preset, (Place){.origin = "--preset"}, error)))
        return false;
    for (uint32_t i = 0; i < options->sets.count; i++)
        if (!patch_set(target->patch, options->sets.items[i], error))
            return false;
    return true;
}

static bool has_ideal_model(const BasinPlugin* plugin)
{
    for (uint32_t i = 0; i < plugin->setting_count; i++) {
        const BasinSetting* setting = &plugin->settings[i];
        if (text_equal(setting->name, "model") && setting->words && strstr(setting->words, "ideal"))
            return true;
    }
    return false;
}

typedef struct Idealising {
    Patch* patch;
    uint32_t count;
    Error* error;
} Idealising;

static bool make_ideal(void* data, Patch* owner, PatchNode* node, const char* name)
{
    Idealising* self = data;
    if (node->kind != NODE_PLUGIN)
        return true;
    Library library;
    bool ok = library_open_for(&library, owner, node, self->error);
    if (ok && has_ideal_model(&library.plugin)) {
        const char* prefix = library.plugin.hidden_prefix;
        char key[PATCH_MAX_NAME + 1];
        snprintf(key, sizeof key, "%smodel", prefix ? prefix : "");
        const char* assignment = arena_format(&owner->arena, "%s.%s=ideal", name,
                                              patch_node_value(node, key) ? key : "model");
        ok =
            assignment ? patch_set(self->patch, assignment, self->error) : FAIL_MEMORY(self->error);
        self->count++;
    }
    library_close(&library);
    return ok;
}

bool target_make_ideal(Target* target, uint32_t* count, Error* error)
{
    Idealising idealising = {.patch = target->patch, .error = error};
    const bool ok = patch_visit_nodes(target->patch, make_ideal, &idealising);
    *count = idealising.count;
    return ok;
}

static bool is_interrupted(void* data)
{
    (void)data;
    return console_interrupted();
}

static void show_build(void* data, const char* node, const char* activity)
{
    (void)data;
    console_show_work(node, activity);
}

bool target_build(Target* target, const Options* options, double rate_hz, uint32_t channels,
                  Error* error)
{
    target->options = (EngineOptions){
        .rate_hz = rate_hz > 0        ? rate_hz
                   : options->rate_hz ? (double)options->rate_hz
                                      : DEFAULT_RATE_HZ,
        .seed = options->seed,
        .channels = channels,
        .threads = options->jobs ? (uint32_t)options->jobs : team_core_count(),
        .outputs = options->outputs,
        .stereo = options->stereo,
        .bpm = options->bpm,
        .for_outputs = target->options.for_outputs,
        .live = target->options.live,
        .real_time = target->options.real_time,
        .inspected = target->options.inspected,
        .profiled = target->options.profiled,
        .abandoned = is_interrupted,
        .progress = show_build,
    };
    const double start_s = clock_now_s();
    target->engine = engine_new(target->patch, &target->options, error);
    console_end_progress();
    target->options.progress = NULL; /* later builds go on behind the sound */
    if (target->options.real_time)
        target->options.threads = 1;
    target->build_s = clock_now_s() - start_s;
    if (target->engine && !target->quiet)
        console_warn(target->engine);
    return target->engine != NULL;
}

bool target_open(Target* target, const Options* options, TargetInput input, Error* error)
{
    return target_describe(target, options, input, error) &&
           target_build(target, options, 0, 1, error);
}

uint32_t target_copies(const Target* target, const Options* options)
{
    const bool doubles = options->stereo && !options->channels && target->patch->input_count == 1;
    return doubles ? 2 : (uint32_t)options->channels;
}

void target_warn_of_width(const Target* target, const Options* options)
{
    const EngineInfo* info = engine_info(target->engine);
    if (info->copies == 2 && info->output_count == 4 && !options->outputs && !info->outputs[0].cv &&
        !info->outputs[1].cv)
        console_say("warning: %s makes two outputs of each of the two channels, so this has four "
                    "channels; give --stereo for two",
                    options->operand);
}

const char* target_kernel(const Target* target)
{
    for (uint32_t i = 0; i < engine_info(target->engine)->node_count; i++) {
        const BasinKernel* kernel =
            node_extension(engine_node(target->engine, i), BASIN_EXTENSION_KERNEL);
        if (kernel && kernel->name)
            return kernel->name;
    }
    return "none";
}

void target_close(Target* target)
{
    engine_free(target->engine);
    patch_free(target->patch);
    *target = (Target){0};
}
