#include "file/sink.h"

#include "file/encoder.h"
#include "util/atomic_file.h"
#include "util/text.h"

#include <fcntl.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CSV_BYTES = 1 << 16,
    CSV_FIELD_BYTES = 24, /* at most, of a number */
};

typedef struct Format {
    const char* extension;
    Encoder* (*open)(const EncoderSpec* spec, Error* error); /* NULL for CSV */
    uint32_t usual_bits, most_bits;                          /* 0 if it has none */
} Format;

static const Format formats[] = {
    {".wav", encoder_open_wave, 32, 32},  {".flac", encoder_open_flac, 24, 24},
    {".aiff", encoder_open_aiff, 24, 32}, {".aif", encoder_open_aiff, 24, 32},
    {".ogg", encoder_open_vorbis, 0, 0},  {".csv", NULL, 0, 0},
};

struct Sink {
    AtomicFile file;
    ByteWriter writer;
    Encoder* encoder; /* NULL for CSV */
    double rate_hz;
    uint32_t channels;
    bool finished;
    uint64_t frames, expected_frames;
    char rows[CSV_BYTES];
};

static const Format* format_of(const char* path)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (text_ends_with(path, formats[i].extension))
            return &formats[i];
    return text_equal(path, "-") || text_equal(path, "/dev/null") ? &formats[0] : NULL;
}

bool sink_check(const SinkSpec* spec, Error* error)
{
    const Format* format = format_of(spec->path);
    if (!format)
        return FAIL(
            error,
            "cannot tell the format of '%s': end its name in .wav, .flac, .aiff, .ogg or .csv",
            spec->path);
    if (spec->bits && !format->most_bits)
        return FAIL(error, "--bits has no meaning for a %s file", format->extension);
    if (spec->bits > format->most_bits)
        return FAIL(error, "a .flac file holds 16 or 24 bits, not 32");
    if (text_equal(spec->path, "-") && isatty(STDOUT_FILENO))
        return FAIL(error, "standard output is a terminal; pipe it into a program, or name a file");
    return true;
}

/* `error` has the bare cause, unless the writer does. */
static bool cannot_write(const Sink* sink, Error* error)
{
    if (sink->writer.failure)
        return FAIL(error, "cannot write '%s': %s", sink->file.path,
                    strerror(sink->writer.failure));
    const Error cause = *error;
    return FAIL(error, "cannot write '%s': %s", sink->file.path, cause.message);
}

/* Names hold only letters, digits, _ and a dot, so none needs quotes. */
static bool open_csv(Sink* sink, const EngineInfo* info, Error* error)
{
    byte_writer_write(&sink->writer, "t", 1);
    for (uint32_t i = 0; i < info->output_count; i++) {
        byte_writer_write(&sink->writer, ",", 1);
        byte_writer_write(&sink->writer, info->outputs[i].name, strlen(info->outputs[i].name));
    }
    return byte_writer_write(&sink->writer, "\n", 1) || cannot_write(sink, error);
}

static bool open_sound(Sink* sink, const Format* format, const SinkSpec* spec, Error* error)
{
    const EncoderSpec sound = {
        .rate_hz = (uint32_t)lround(sink->rate_hz),
        .channels = sink->channels,
        .bits = spec->bits ? spec->bits : format->usual_bits,
        .frames = spec->frames,
        .metadata = spec->metadata ? spec->metadata : &(Metadata){.rate_hz = sink->rate_hz},
        .writer = &sink->writer,
    };
    sink->encoder = format->open(&sound, error);
    return (sink->encoder && !sink->writer.failure) || cannot_write(sink, error);
}

static bool open_outlet(Sink* sink, const char* path, Error* error)
{
    if (!(text_equal(path, "-") ? atomic_file_open_standard(&sink->file, error)
                                : atomic_file_open(&sink->file, path, error)))
        return false;
    const int fd = sink->file.fd;
    sink->writer = (ByteWriter){
        .fd = fd, .seekable = lseek(fd, 0, SEEK_CUR) == 0 && !(fcntl(fd, F_GETFL) & O_APPEND)};
    return true;
}

Sink* sink_open(const SinkSpec* spec, const EngineInfo* info, Error* error)
{
    if (!sink_check(spec, error))
        return NULL;
    if (!info->output_count) {
        (void)FAIL(error,
                   "the patch has no outputs to write to '%s'; what it sends can be rendered to a "
                   ".mid file",
                   spec->path);
        return NULL;
    }
    Sink* sink = calloc(1, sizeof *sink);
    if (!sink) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    sink->rate_hz = info->rate_hz;
    sink->channels = info->output_count;
    sink->expected_frames = spec->frames;
    const Format* format = format_of(spec->path);
    if (open_outlet(sink, spec->path, error) &&
        (format->open ? open_sound(sink, format, spec, error) : open_csv(sink, info, error)))
        return sink;
    sink_free(sink);
    return NULL;
}

static bool has_room(const Sink* sink, uint64_t frames, Error* error)
{
    return !sink->encoder || frames <= sink->encoder->most_frames - sink->frames ||
           FAIL(error, "cannot write '%s': this format ends at 4 GiB", sink->file.path);
}

bool sink_promise(Sink* sink, uint64_t frames, Error* error)
{
    if (sink->encoder)
        sink->encoder->promised = frames < UINT32_MAX ? frames : ENCODER_UNKNOWN_LENGTH;
    return has_room(sink, frames, error);
}

bool sink_is_atomic(const Sink* sink)
{
    return sink->file.pending;
}

const char* sink_caveat(const Sink* sink)
{
    return sink->encoder ? sink->encoder->caveat : NULL;
}

bool sink_may_fill_up(const Sink* sink)
{
    return sink->encoder && sink->expected_frames > sink->encoder->most_frames;
}

/* Whole rows at a time, so that a killed recording does not end in half a number. */
static bool write_csv(Sink* sink, const float* samples, size_t frames)
{
    _Static_assert((ENGINE_MAX_CHANNELS + 2) * CSV_FIELD_BYTES < CSV_BYTES, "a row must fit");
    size_t size = 0;
    for (size_t frame = 0; frame < frames; frame++) {
        size += (size_t)snprintf(sink->rows + size, CSV_FIELD_BYTES, "%.12g",
                                 (double)(sink->frames + frame) / sink->rate_hz);
        for (uint32_t i = 0; i < sink->channels; i++)
            size +=
                (size_t)snprintf(sink->rows + size, CSV_FIELD_BYTES, ",%.9g", (double)*samples++);
        sink->rows[size++] = '\n';
        if (frame + 1 == frames ||
            size + ((size_t)sink->channels + 2) * CSV_FIELD_BYTES > CSV_BYTES) {
            byte_writer_write(&sink->writer, sink->rows, size);
            size = 0;
        }
    }
    return !sink->writer.failure;
}

bool sink_write(Sink* sink, const float* samples, size_t frames, Error* error)
{
    if (!has_room(sink, frames, error))
        return false;
    const bool ok = sink->encoder ? sink->encoder->write(sink->encoder, samples, frames, error)
                                  : write_csv(sink, samples, frames);
    sink->frames += frames;
    return ok || cannot_write(sink, error);
}

void sink_flush_ahead(Sink* sink)
{
    atomic_file_flush_ahead(&sink->file);
}

bool sink_publish(Sink* sink, Error* error)
{
    if (sink->encoder && sink->encoder->update)
        sink->encoder->update(sink->encoder);
    return sink->writer.failure ? cannot_write(sink, error)
                                : atomic_file_commit(&sink->file, error);
}

bool sink_finish(Sink* sink, Error* error)
{
    sink->finished = true;
    return !sink->encoder || sink->encoder->finish(sink->encoder, error)
               ? atomic_file_commit(&sink->file, error)
               : cannot_write(sink, error);
}

uint64_t sink_clipped(const Sink* sink)
{
    return sink->encoder ? sink->encoder->clipped : 0;
}

void sink_free(Sink* sink)
{
    if (!sink)
        return;
    if (sink->encoder && sink->encoder->update && !sink->file.pending && !sink->finished)
        sink->encoder->update(sink->encoder); /* a recording that has failed */
    if (sink->encoder)
        sink->encoder->free(sink->encoder);
    atomic_file_close(&sink->file);
    free(sink);
}
