/* The files that -i names, for `render` and `run` alike. */
#ifndef BASIN_CLI_FEED_H
#define BASIN_CLI_FEED_H

#include "cli/target.h"
#include "file/inputs.h"
#include "file/sink.h"

/* What --loop asks of the other options. A failure is wrong usage. */
bool feed_check_options(const Options* options, Error* error);

/* Whether any is no MIDI file. */
bool feed_has_sound(const Options* options);
bool feed_reads_standard_input(const Options* options);

/* Opens them for the described target, builds that for them, and warns of what goes unheard. A
   `rate_hz` of 0 is the first file's. `output` is a file that is to be written, or NULL. Call
   inputs_close() whatever the result. */
bool feed_build(Inputs* inputs, Target* target, const Options* options, double rate_hz,
                const char* output, Error* error);

/* At the end: what was amiss in them. */
/* A sink at `path` for the engine, with the inputs' metadata. `frames` is as in SinkSpec. */
Sink* feed_open_sink(Inputs* inputs, const EngineInfo* info, const Options* options,
                     const char* path, uint64_t frames, Error* error);

void feed_warn(const Inputs* inputs);

#endif
