/* A sound file, or a table, read as a stream of interleaved frames. */
#ifndef BASIN_FILE_SOURCE_H
#define BASIN_FILE_SOURCE_H

#include "file/metadata/metadata.h"

#include <stddef.h>

#define SOURCE_UNKNOWN_LENGTH UINT64_MAX

typedef struct Source Source;

typedef struct SourceInfo {
    const char* path;
    double rate_hz;
    uint32_t channels;
    uint64_t frames;          /* as announced, which can be wrong: read until the file ends */
    const char* const* names; /* of the channels, or NULL */
    Metadata* metadata;       /* the source's own, or NULL for a table */
    bool exact;               /* `frames` can be relied on */
} SourceInfo;

/* `-` is standard input. `path` must outlive the source. `rate_hz` is the rate that the user
   gave, or 0: the source is brought to it, and a table without a time has it. */
Source* source_open(const char* path, double rate_hz, Error* error);
void source_close(Source* source);

const SourceInfo* source_info(const Source* source);

/* Before the first read: from now on the source has this rate, resampled if need be. */
bool source_set_rate(Source* source, double rate_hz, Error* error);

/* `*got` is less than `frames` only at the end. */
bool source_read(Source* source, float* samples, size_t frames, size_t* got, Error* error);

/* Once the end has been read: what was amiss, such as a file cut short; or NULL. */
const char* source_warning(const Source* source);

#endif
