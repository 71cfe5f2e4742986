/* The commands. Each is one file that defines one Command; main.c lists them. */
#ifndef BASIN_CLI_COMMAND_H
#define BASIN_CLI_COMMAND_H

#include "cli/options.h"

typedef enum Status {
    STATUS_OK,
    STATUS_FAILED,
    STATUS_USAGE,
} Status;

typedef struct Command {
    const char* name;    /* one word, or two */
    const char* operand; /* what it takes, such as "TARGET", or NULL */
    const char* about;
    const char* options; /* the long names of those that it takes, with spaces between */
    Status (*run)(const Options* options, Error* error);
} Command;

static inline Status status_of(bool ok)
{
    return ok ? STATUS_OK : STATUS_FAILED;
}

/* Like FAIL, for a command that was called wrongly. */
#define MISUSE(error, ...) (error_set(error, (Place){0}, __VA_ARGS__), STATUS_USAGE)

extern const Command command_render, command_run, command_list, command_info, command_check;
extern const Command command_lv2;
extern const Command analyze_spectrum, analyze_spectrogram, analyze_response, analyze_trace;
extern const Command analyze_raster, analyze_tuning, analyze_weights, analyze_chaos,
    analyze_fidelity;
extern const Command analyze_pca, analyze_phase, analyze_bifurcation;

#endif
