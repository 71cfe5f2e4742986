#include "cli/target.h"

#include "cli/console.h"
#include "engine/loader.h"
#include "util/catalog.h"
#include "util/clock.h"
#include "util/text.h"

#include <sys/stat.h>

static bool describe_plugin(Target* target, const char* name, TargetInput input, Error* error)
{
    Library library;
    if (!library_open(&library, name, error))
        return false;
    const BasinPorts* ports = &library.plugin.ports;
    const bool takes_input = port_find(ports->inputs, ports->input_count, "in") >= 0;
    const char* node = text_is_name(library.plugin.name) ? library.plugin.name : "node";
    target->patch = patch_bare(name, node, error);
    library_close(&library);
    if (!target->patch)
        return false;
    const bool with_input =
        input == TARGET_WITH_INPUT || (input == TARGET_INPUT_IF_USEFUL && takes_input);
    return !with_input || patch_add_input(target->patch, takes_input, error);
}

static bool describe(Target* target, const char* name, TargetInput input, Error* error)
{
    char path[PATH_MAX];
    struct stat status;
    const bool exists = stat(name, &status) == 0 && !S_ISDIR(status.st_mode);
    if (text_ends_with(name, ".so"))
        return describe_plugin(target, name, input, error);
    if (!exists && catalog_find(CATALOG_PATCHES, name, path)) {
        target->patch = patch_read(path, error);
    } else if (exists || strpbrk(name, "/.")) {
        target->patch = patch_read(name, error);
    } else if (catalog_find(CATALOG_PLUGINS, name, path)) {
        return describe_plugin(target, name, input, error);
    } else {
        Hint hint = hint_for(name);
        catalog_offer(CATALOG_PLUGINS, &hint);
        catalog_offer(CATALOG_PATCHES, &hint);
        return FAIL(error, "no file, patch or plugin is named '%s'%s", name, hint_text(&hint));
    }
    return target->patch != NULL;
}

bool target_describe(Target* target, const Options* options, TargetInput input, Error* error)
{
    if (!describe(target, options->operand, input, error))
        return false;
    for (uint32_t i = 0; i < options->sets.count; i++)
        if (!patch_set(target->patch, options->sets.items[i], error))
            return false;
    return true;
}

static bool is_interrupted(void* data)
{
    (void)data;
    return console_interrupted();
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
        .outputs = options->outputs,
        .bpm = options->bpm,
        .live = target->options.live,
        .weighed = target->options.weighed,
        .abandoned = is_interrupted,
    };
    const double start_s = clock_now_s();
    target->engine = engine_new(target->patch, &target->options, error);
    target->build_s = clock_now_s() - start_s;
    if (target->engine)
        console_warn(target->engine);
    return target->engine != NULL;
}

bool target_open(Target* target, const Options* options, TargetInput input, Error* error)
{
    return target_describe(target, options, input, error) &&
           target_build(target, options, 0, 1, error);
}

const char* target_kernel(const Target* target)
{
    for (uint32_t i = 0; i < target->patch->node_count; i++) {
        const EngineNode* node = engine_node(target->engine, i);
        const BasinKernel* kernel =
            node->plugin->extension
                ? node->plugin->extension(node->instance, BASIN_EXTENSION_KERNEL)
                : NULL;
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
