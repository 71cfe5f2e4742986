/* What the analyses have in common. */
#ifndef BASIN_CLI_ANALYZE_H
#define BASIN_CLI_ANALYZE_H

#include "analysis/plot.h"
#include "analysis/recording.h"
#include "cli/command.h"
#include "cli/json.h"

/* Checks --plot before any long work. analyze_file() and analyze_inside() call it. */
Status analyze_check(const Options* options, Error* error);

/* Reads the part of the operand that --from and -d give, and hands it to `analyze`.
   `channel` counts from 1; 0 is all. */
Status analyze_file(const Options* options, uint32_t channel,
                    bool (*analyze)(const Options*, const Recording*, Error*), Error* error);

static inline uint32_t analyze_channel(const Options* options)
{
    return options->channel ? (uint32_t)options->channel : 1;
}

/* A plot for --plot, with the operand as its title. */
Plot* analyze_plot(const Options* options, int width, int height, Error* error);

#endif
