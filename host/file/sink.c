#include "file/sink.h"

#include "file/encoder.h"
#include "file/vorbis.h"
#include "util/atomic_file.h"
#include "util/text.h"

#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CSV = 0, /* in place of a libsndfile format */
    CSV_BYTES = 1 << 16,
    CSV_FIELD_BYTES = 24, /* at most, of a number */
};

/* What a 32-bit size field can hold, less room for the header. */
#define MAX_32_BIT_BYTES (0xffffffffull - (1u << 16))

typedef struct Format {
    const char* extension;
    int container, best;
} Format;

static const Format formats[] = {
    {".wav", SF_FORMAT_WAV, SF_FORMAT_FLOAT},    {".flac", SF_FORMAT_FLAC, SF_FORMAT_PCM_24},
    {".aiff", SF_FORMAT_AIFF, SF_FORMAT_PCM_24}, {".aif", SF_FORMAT_AIFF, SF_FORMAT_PCM_24},
    {".ogg", SF_FORMAT_OGG, SF_FORMAT_VORBIS},   {".csv", CSV, SF_FORMAT_FLOAT},
};

struct Sink {
    AtomicFile file;
    ByteWriter writer;
    Encoder* encoder; /* or: */
    Vorbis* vorbis;   /* or neither, for CSV */
    double rate_hz;
    uint32_t channels;
    uint64_t frames, expected_frames, max_frames;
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
    if (spec->bits && (format->container == CSV || format->container == SF_FORMAT_OGG))
        return FAIL(error, "--bits has no meaning for a %s file", format->extension);
    if (spec->bits == 32 && format->container == SF_FORMAT_FLAC)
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
    const int encoding = spec->bits == 16   ? SF_FORMAT_PCM_16
                         : spec->bits == 24 ? SF_FORMAT_PCM_24
                         : spec->bits == 32 ? SF_FORMAT_FLOAT
                                            : format->best;
    const uint64_t fit = MAX_32_BIT_BYTES / encoder_sample_bytes(encoding) / sink->channels;
    const bool seekable = sink->writer.seekable;
    /* More programs read plain WAV than what RF64 is turned back into if it stays small. */
    const int container = format->container == SF_FORMAT_WAV && seekable && spec->frames > fit / 2
                              ? SF_FORMAT_RF64
                              : format->container;
    if (seekable && (container == SF_FORMAT_WAV || container == SF_FORMAT_AIFF))
        sink->max_frames = fit;
    const EncoderSpec sound = {container, encoding, (uint32_t)lround(sink->rate_hz),
                               sink->channels};
    if (!sf_format_check(&(SF_INFO){.samplerate = (int)sound.rate_hz,
                                    .channels = (int)sound.channels,
                                    .format = container | encoding}) ||
        (container == SF_FORMAT_FLAC && sound.rate_hz > UINT16_MAX && sound.rate_hz % 10))
        return FAIL(error, "a %s file cannot hold %u channels at %g Hz", format->extension,
                    sink->channels, sink->rate_hz);
    if (container == SF_FORMAT_AIFF && !seekable)
        return FAIL(error, "cannot write '%s': AIFF needs a file, not a pipe; use .wav",
                    spec->path);
    sink->encoder = encoder_open(&sound, &sink->writer, error);
    return (sink->encoder && !sink->writer.failure) || cannot_write(sink, error);
}

static bool open_vorbis(Sink* sink, Error* error)
{
    if (sink->rate_hz > 200000 || sink->channels > 255)
        return FAIL(error, "an .ogg file holds at most 255 channels at 200000 Hz");
    sink->vorbis =
        vorbis_open((uint32_t)lround(sink->rate_hz), sink->channels, &sink->writer, error);
    return sink->vorbis || cannot_write(sink, error);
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
    sink->max_frames = UINT64_MAX;
    const Format* format = format_of(spec->path);
    if (open_outlet(sink, spec->path, error) &&
        (format->container == CSV             ? open_csv(sink, info, error)
         : format->container == SF_FORMAT_OGG ? open_vorbis(sink, error)
                                              : open_sound(sink, format, spec, error)))
        return sink;
    sink_free(sink);
    return NULL;
}

static bool has_room(const Sink* sink, uint64_t frames, Error* error)
{
    return frames <= sink->max_frames - sink->frames ||
           FAIL(error, "cannot write '%s': this format ends at 4 GiB", sink->file.path);
}

bool sink_promise(Sink* sink, uint64_t frames, Error* error)
{
    if (sink->encoder)
        encoder_promise(sink->encoder, frames);
    return has_room(sink, frames, error);
}

bool sink_is_atomic(const Sink* sink)
{
    return sink->file.pending;
}

const char* sink_caveat(const Sink* sink)
{
    return sink->expected_frames > sink->max_frames
               ? "an .aiff recording ends at 4 GiB; .wav and .flac go on"
               : NULL;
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
    const bool ok = sink->encoder  ? encoder_write(sink->encoder, samples, frames, error)
                    : sink->vorbis ? vorbis_write(sink->vorbis, samples, frames, error)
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
    return !sink->encoder || encoder_update(sink->encoder) ? atomic_file_commit(&sink->file, error)
                                                           : cannot_write(sink, error);
}

bool sink_finish(Sink* sink, Error* error)
{
    const bool ok = sink->encoder ? encoder_finish(sink->encoder, error)
                                  : !sink->vorbis || vorbis_finish(sink->vorbis, error);
    return ok ? atomic_file_commit(&sink->file, error) : cannot_write(sink, error);
}

uint64_t sink_clipped(const Sink* sink)
{
    return sink->encoder ? encoder_clipped(sink->encoder) : 0;
}

void sink_free(Sink* sink)
{
    if (!sink)
        return;
    encoder_free(sink->encoder);
    vorbis_free(sink->vorbis);
    atomic_file_close(&sink->file);
    free(sink);
}
