/* From the TARGET of a command line to a patch and an engine. */
#ifndef BASIN_CLI_TARGET_H
#define BASIN_CLI_TARGET_H

#include "cli/options.h"
#include "engine/build/target.h"
#include "engine/engine.h"

/* Start with {0}, and call target_close() whatever happens. */
typedef struct Target {
    Patch* patch;
    Engine* engine;
    EngineOptions options; /* what it was built with; `live`, `real_time`, `profiled` and
                              `inspected` may be set first */
    bool quiet;            /* its warnings are not printed */
    double build_s;
} Target;

/* Describes the operand: a patch file, a shipped patch, a plugin or an LV2 plugin, with --preset
 * and --set applied. */
bool target_describe(Target* target, const Options* options, TargetInput input, Error* error);

/* Gives model=ideal to each node of the described patch that has it, and counts those. */
bool target_make_ideal(Target* target, uint32_t* count, Error* error);

/* Builds it with --seed and --out, and prints any warnings. A rate of 0 is -r, or the default. */
bool target_build(Target* target, const Options* options, double rate_hz, uint32_t channels,
                  Error* error);

/* Both, for one channel. */
bool target_open(Target* target, const Options* options, TargetInput input, Error* error);

/* The kernel of the first node that names one, or "none". */
const char* target_kernel(const Target* target);

/* As --channels and --stereo ask, or 0. */
uint32_t target_copies(const Target* target, const Options* options);

/* Says so if stereo has become four channels. */
void target_warn_of_width(const Target* target, const Options* options);

void target_close(Target* target);

#endif
