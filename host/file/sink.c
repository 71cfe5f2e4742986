#include "file/sink.h"

#include "file/staged.h"
#include "util/text.h"

#include <errno.h>
#include <sndfile.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    CSV = 0, /* in place of a libsndfile format */
    /* libsndfile's Vorbis encoder can overflow the stack on a long write. */
    MAX_WRITE_FRAMES = 4096,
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
    Staged staged;
    SNDFILE* sound;
    FILE* csv;
    double rate_hz;
    uint32_t channels;
    int container;
    bool clips;
    uint64_t frames, max_frames, clipped;
};

static const Format* format_of(const char* path)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (text_ends_with(path, formats[i].extension))
            return &formats[i];
    return text_equal(path, "/dev/null") ? &formats[0] : NULL;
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
    return true;
}

static bool cannot_write(const Sink* sink, const char* cause, Error* error)
{
    return FAIL(error, "cannot write '%s': %s", sink->staged.path, cause);
}

/* Names hold only letters, digits, _ and a dot, so none needs quotes. */
static bool open_csv(Sink* sink, const EngineInfo* info, Error* error)
{
    const int fd = dup(sink->staged.fd);
    sink->csv = fd >= 0 ? fdopen(fd, "w") : NULL;
    if (!sink->csv) {
        cannot_write(sink, strerror(errno), error);
        if (fd >= 0)
            close(fd);
        return false;
    }
    fputs("t", sink->csv);
    for (uint32_t i = 0; i < info->output_count; i++)
        fprintf(sink->csv, ",%s", info->outputs[i].name);
    fputc('\n', sink->csv);
    return true;
}

static bool open_sound(Sink* sink, const Format* format, const SinkSpec* spec, Error* error)
{
    const int encoding = spec->bits == 16   ? SF_FORMAT_PCM_16
                         : spec->bits == 24 ? SF_FORMAT_PCM_24
                         : spec->bits == 32 ? SF_FORMAT_FLOAT
                                            : format->best;
    const uint64_t bytes = encoding == SF_FORMAT_PCM_16 ? 2 : encoding == SF_FORMAT_PCM_24 ? 3 : 4;
    const uint64_t fit = MAX_32_BIT_BYTES / (bytes * sink->channels);
    /* More programs read plain WAV than what RF64 is turned back into if it stays small. */
    const int container = format->container == SF_FORMAT_WAV && spec->frames > fit / 2
                              ? SF_FORMAT_RF64
                              : format->container;
    if (container == SF_FORMAT_WAV || container == SF_FORMAT_AIFF)
        sink->max_frames = fit;
    sink->container = container;
    sink->clips = encoding == SF_FORMAT_PCM_16 || encoding == SF_FORMAT_PCM_24;

    SF_INFO info = {.samplerate = (int)sink->rate_hz,
                    .channels = (int)sink->channels,
                    .format = container | encoding};
    if (!sf_format_check(&info))
        return FAIL(error, "a %s file cannot hold %u channels at %g Hz", format->extension,
                    sink->channels, sink->rate_hz);
    /* Vorbis finds this out only at the first write, and does not survive it. */
    if (container == SF_FORMAT_OGG && (sink->rate_hz > 200000 || sink->channels > 255))
        return FAIL(error, "an .ogg file holds at most 255 channels at 200000 Hz");
    sink->sound = sf_open_fd(sink->staged.fd, SFM_WRITE, &info, SF_FALSE);
    if (!sink->sound)
        return cannot_write(sink, sf_strerror(NULL), error);
    sf_command(sink->sound, SFC_SET_CLIPPING, NULL, SF_TRUE);
    /* The PEAK chunk holds a time stamp. RF64 has none, unless it is switched off. */
    if (container == SF_FORMAT_RF64)
        sf_command(sink->sound, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    else
        sf_command(sink->sound, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    return true;
}

Sink* sink_open(const SinkSpec* spec, const EngineInfo* info, Error* error)
{
    if (!sink_check(spec, error))
        return NULL;
    Sink* sink = malloc(sizeof *sink);
    if (!sink) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    *sink =
        (Sink){.rate_hz = info->rate_hz, .channels = info->output_count, .max_frames = UINT64_MAX};
    const Format* format = format_of(spec->path);
    if (staged_open(&sink->staged, spec->path, error) &&
        (format->container == CSV ? open_csv(sink, info, error)
                                  : open_sound(sink, format, spec, error)))
        return sink;
    sink_free(sink);
    return NULL;
}

static bool write_csv(const Sink* sink, const float* samples, size_t frames, Error* error)
{
    for (size_t frame = 0; frame < frames; frame++) {
        fprintf(sink->csv, "%.12g", (double)(sink->frames + frame) / sink->rate_hz);
        for (uint32_t i = 0; i < sink->channels; i++)
            fprintf(sink->csv, ",%.9g", (double)*samples++);
        fputc('\n', sink->csv);
    }
    return !ferror(sink->csv) || cannot_write(sink, strerror(errno), error);
}

static bool write_sound(Sink* sink, const float* samples, size_t frames, Error* error)
{
    if (sink->frames + frames > sink->max_frames)
        return cannot_write(sink, "this format ends at 4 GiB", error);
    for (size_t i = 0; sink->clips && i < frames * sink->channels; i++)
        sink->clipped += fabsf(samples[i]) > 1;
    for (size_t done = 0; done < frames; done += MAX_WRITE_FRAMES) {
        const sf_count_t part =
            (sf_count_t)(frames - done < MAX_WRITE_FRAMES ? frames - done : MAX_WRITE_FRAMES);
        if (sf_writef_float(sink->sound, samples + done * sink->channels, part) != part ||
            sf_error(sink->sound))
            return cannot_write(sink, sf_strerror(sink->sound), error);
    }
    return true;
}

bool sink_write(Sink* sink, const float* samples, size_t frames, Error* error)
{
    const bool ok = sink->csv ? write_csv(sink, samples, frames, error)
                              : write_sound(sink, samples, frames, error);
    sink->frames += frames;
    return ok;
}

void sink_flush_ahead(Sink* sink)
{
    staged_flush_ahead(&sink->staged);
}

bool sink_publish(Sink* sink, Error* error)
{
    /* FLAC and Ogg are streams: they play as they are, and a second header would break them. */
    if (sink->sound && sink->container != SF_FORMAT_FLAC && sink->container != SF_FORMAT_OGG)
        sf_command(sink->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
    if (sink->csv && fflush(sink->csv) != 0)
        return cannot_write(sink, strerror(errno), error);
    return staged_commit(&sink->staged, error);
}

/* Gives the cause of a failure, or NULL. */
static const char* close_stream(Sink* sink)
{
    /* FLAC's header is written with the first frames, so an empty file would have none. */
    if (sink->sound && !sink->frames && sink->container == SF_FORMAT_FLAC)
        sf_command(sink->sound, SFC_UPDATE_HEADER_NOW, NULL, 0);
    const int status = sink->sound ? sf_close(sink->sound) : 0;
    const bool csv_failed = sink->csv && fclose(sink->csv) != 0;
    sink->sound = NULL;
    sink->csv = NULL;
    return status ? sf_error_number(status) : csv_failed ? strerror(errno) : NULL;
}

bool sink_finish(Sink* sink, Error* error)
{
    const char* cause = close_stream(sink);
    return cause ? cannot_write(sink, cause, error) : staged_commit(&sink->staged, error);
}

uint64_t sink_clipped(const Sink* sink)
{
    return sink->clipped;
}

void sink_free(Sink* sink)
{
    if (!sink)
        return;
    close_stream(sink);
    staged_close(&sink->staged);
    free(sink);
}
