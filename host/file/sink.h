/* An output file, written as a stream of interleaved frames. The extension picks the format.
 * The path `-` is standard output, as WAV.
 * A file of the same name stays as it was until sink_finish() or sink_publish(). */
#ifndef BASIN_FILE_SINK_H
#define BASIN_FILE_SINK_H

#include "engine/engine.h"
#include "file/metadata/metadata.h"

#define SINK_UNKNOWN_LENGTH UINT64_MAX

typedef struct Sink Sink;

typedef struct SinkSpec {
    const char* path;         /* must outlive the sink */
    uint32_t bits;            /* 16, 24, 32 for floating point, or 0 for the format's best */
    uint64_t frames;          /* roughly how many will come */
    const Metadata* metadata; /* or NULL; only lent */
} SinkSpec;

/* What can be told from the name and the bits alone. */
bool sink_check(const SinkSpec* spec, Error* error);

/* A sink for the outputs of an engine. */
Sink* sink_open(const SinkSpec* spec, const EngineInfo* info, Error* error);

/* Before the first write: exactly this many frames will come, so a stream's header can say so. */
bool sink_promise(Sink* sink, uint64_t frames, Error* error);

/* Whether nothing shows until the end, as opposed to a pipe or a device. */
bool sink_is_atomic(const Sink* sink);

/* What the format could not keep of the metadata, or NULL. */
const char* sink_caveat(const Sink* sink);

/* Whether the format ends at 4 GiB, and that much may come. */
bool sink_may_fill_up(const Sink* sink);

bool sink_write(Sink* sink, const float* samples, size_t frames, Error* error);

/* Between writes: lets a thread wait for the disk meanwhile, which shortens sink_finish(). */
void sink_flush_ahead(Sink* sink);

/* For a recording: puts the file in its place now, playable as far as it has been written. */
bool sink_publish(Sink* sink, Error* error);

bool sink_finish(Sink* sink, Error* error);

/* How many samples lay beyond what the format holds, and were clipped. */
uint64_t sink_clipped(const Sink* sink);

void sink_free(Sink* sink);

#endif
