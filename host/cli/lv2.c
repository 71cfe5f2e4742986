#include "cli/command.h"

#include "cli/console.h"
#include "cli/target.h"
#include "lv2/bundle.h"
#include "lv2/turtle_text.h"

#include <string.h>

/* The file's name, without its folder and its extension. */
static const char* name_of(Arena* arena, const char* path)
{
    const char* slash = strrchr(path, '/');
    const char* name = slash ? slash + 1 : path;
    const char* dot = strrchr(name, '.');
    return arena_text(arena, name, dot && dot > name ? (size_t)(dot - name) : strlen(name));
}

static void warn_of_shape(const Target* target, const Options* options)
{
    const EngineInfo* info = engine_info(target->engine);
    bool cv = false;
    for (uint32_t i = 0; i < info->output_count; i++)
        cv |= info->outputs[i].cv;
    if (cv && !options->no_cv)
        console_say("note: Ardour 7 loads no plugin with CV ports; --no-cv makes them audio ports");
    if (info->sends_osc)
        console_say("warning: a bundle sends no OSC; only `basin run --osc-to` does");
    if (!options->deprecated)
        target_warn_of_width(target, options);
}

static bool export(Target* target, Arena* arena, const Options* options, Error* error)
{
    if (!target_describe(target, options, TARGET_INPUT_IF_USEFUL, error))
        return false;
    Patch* patch = target->patch;
    const char* name = options->name ? options->name : name_of(arena, patch->origin);
    if (!name)
        return FAIL_MEMORY(error);
    const char* uri = turtle_uri(arena, options->uri ? options->uri : patch->uri, name, error);
    if (!uri)
        return FAIL(error, "%s: %s", options->uri ? "--uri" : patch->origin, error->message);

    const EngineOptions engine_options = {
        .rate_hz = DEFAULT_RATE_HZ,
        .seed = options->seed,
        .channels = target_copies(target, options) ? target_copies(target, options) : 1,
        .outputs = options->outputs,
        .stereo = options->stereo,
        .for_outputs = true,
        .live = patch->bare,
    };
    target->engine = engine_new(patch, &engine_options, error);
    if (!target->engine)
        return false;
    console_warn(target->engine);
    warn_of_shape(target, options);

    console_catch_interrupts(); /* what is left is quick, and should not be cut off half way */
    const BundleSpec spec = {
        .parent = options->output,
        .name = name,
        .uri = uri,
        .patch = patch,
        .preset = options->preset,
        .sets = options->sets.items,
        .set_count = options->sets.count,
        .engine = target->engine,
        .options = &engine_options,
        .cv = !options->no_cv,
        .deprecated = options->deprecated,
    };
    const char* path = bundle_write(&spec, arena, error);
    if (path && error->message[0])
        console_say("warning: %s", error->message);
    if (path)
        printf("%s: %s\n", path, uri);
    return path != NULL;
}

static Status run(const Options* options, Error* error)
{
    if (!options->output || !options->output[0])
        return MISUSE(error, "lv2 needs a folder to put the bundle in, such as -o ~/.lv2");
    if (options->name && (!options->name[0] || strchr(options->name, '/')))
        return MISUSE(error, "--name takes a name without a slash, not '%s'", options->name);
    Target target = {0};
    Arena arena = {0};
    const bool ok = export(&target, &arena, options, error);
    arena_free(&arena);
    target_close(&target);
    return status_of(ok);
}

const Command command_lv2 = {
    "lv2", "PATCH", "Write it as an LV2 plugin, for a DAW.",
    "output=DIR set out seed channels stereo name=NAME uri no-cv deprecated", run};
