#include "cli/target.h"

#include "cli/console.h"
#include "util/clock.h"

bool target_describe(Target* target, const Options* options, TargetInput input, Error* error)
{
    target->patch = target_read(options->operand, input, error);
    if (!target->patch)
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
        .profiled = target->options.profiled,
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
