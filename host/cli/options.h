/* The options of all commands, declared once. Parsing and help both come from that table. */
#ifndef BASIN_CLI_OPTIONS_H
#define BASIN_CLI_OPTIONS_H

#include "util/arena.h"
#include "util/error.h"

#include <stdio.h>

#define DEFAULT_RATE_HZ 48000.0
#define NO_PORT UINT64_MAX

typedef struct TextList {
    const char** items;
    uint32_t count;
} TextList;

/* What is not given is NULL, false or 0, unless a default is noted. */
typedef struct Options {
    const char* operand;
    TextList inputs, sets, sweeps;
    const char *output, *outputs, *client, *server, *record, *plot, *xy, *node, *view;
    const char *osc, *osc_to, *name, *uri, *preset;
    double duration_s, from_s, bpm;
    uint64_t rate_hz, bits, channels, channel, show, trials, jobs;
    uint64_t seed;  /* 1 */
    uint64_t block; /* 256 */
    bool stats, connect, json, sort, neural, scope, loop, tail, lv2, help;
    uint64_t web_port; /* NO_PORT */
    bool web;          /* whether that was given */
    bool stereo, no_cv, deprecated;
} Options;

/* `accepted` holds long names with spaces between. Of two options with one name, the later is asked
   for with its value, as in output=DIR. Lists live in `arena`. */
bool options_parse(Arena* arena, const char* accepted, char* const* arguments, int count,
                   Options* options, Error* error);

void options_print_help(FILE* stream, const char* accepted);

#endif
