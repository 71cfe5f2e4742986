#include "offline/offline.h"

#include "offline/pipeline.h"

#include <stdlib.h>

enum { PIECE_SAMPLES = 1 << 14 }; /* interleaved at a time, so that they stay in the cache */

/* Reading and writing overlap, so neither touches what is the other's. */
typedef struct Stream {
    const Offline* offline;
    uint64_t frames_read, frames_written;
    float* interleaved;
} Stream;

static bool read_chunk(void* data, float* const* inputs, size_t* frames, Error* error)
{
    Stream* stream = data;
    const Offline* offline = stream->offline;
    const uint64_t left = offline->frames - stream->frames_read;
    *frames = left < *frames ? (size_t)left : *frames;
    size_t got = 0;
    if (*frames && !inputs_read(offline->inputs, inputs, *frames, &got, error))
        return false;
    if (offline->frames == SINK_UNKNOWN_LENGTH)
        *frames = got;
    stream->frames_read += *frames;
    return true;
}

static inline void interleave(float* restrict out, float* const* outputs, size_t channels,
                              size_t first, size_t frames)
{
    for (size_t frame = 0; frame < frames; frame++)
        for (size_t i = 0; i < channels; i++)
            out[frame * channels + i] = outputs[i][first + frame];
}

static bool go_on(const Stream* stream, Error* error)
{
    return stream->offline->progress(stream->offline->data, stream->frames_written) ||
           FAIL(error, "stopped before the end%s",
                sink_is_atomic(stream->offline->sink) ? "; nothing was written" : "");
}

static bool write_chunk(void* data, float* const* outputs, size_t frames, Error* error)
{
    Stream* stream = data;
    const Offline* offline = stream->offline;
    const size_t channels = engine_info(offline->engine)->output_count;
    for (size_t done = 0, most = PIECE_SAMPLES / channels; done < frames; done += most) {
        const size_t count = frames - done < most ? frames - done : most;
        if (channels == 2) /* with a fixed count the loop is vectorised */
            interleave(stream->interleaved, outputs, 2, done, count);
        else if (channels > 2)
            interleave(stream->interleaved, outputs, channels, done, count);
        if (!sink_write(offline->sink, channels > 1 ? stream->interleaved : outputs[0] + done,
                        count, error))
            return false;
    }
    if (offline->jobs > 1)
        sink_flush_ahead(offline->sink);
    stream->frames_written += frames;
    return go_on(stream, error);
}

bool offline_render(const Offline* offline, Error* error)
{
    Stream stream = {offline, 0, 0, calloc(PIECE_SAMPLES, sizeof(float))};
    const Pipeline pipeline = {offline->block, offline->jobs, read_chunk, write_chunk, &stream};
    /* Ctrl-C also ends the program that feeds a pipe, which looks like the end of the input. */
    const bool ok = stream.interleaved
                        ? pipeline_run(offline->engine, &pipeline, error) &&
                              go_on(&stream, error) && sink_finish(offline->sink, error)
                        : FAIL_MEMORY(error);
    free(stream.interleaved);
    return ok;
}
