#include "file/source.h"

#include "file/csv.h"
#include "file/decoder.h"
#include "util/text.h"

#include <math.h>
#include <soxr.h>
#include <stdlib.h>

enum {
    RESAMPLER_FRAMES = 1024,
    MAX_RATIO = 250000 /* libsoxr hangs or crashes at a few times this */
};

struct Source {
    SourceInfo info;
    ByteReader reader;
    Decoder* decoder; /* or: */
    Csv* csv;
    soxr_t resampler;
    float* feed;      /* for the resampler */
    Error not_finite; /* empty unless it was given such a sample */
};

static bool is_csv(ByteReader* reader)
{
    char head[6] = "";
    byte_reader_read(reader, 0, head, sizeof head - 1);
    return text_ends_with(reader->path, ".csv") ||
           strncmp(head + strspn(head, "\xef\xbb\xbf"), "t,", 2) == 0;
}

static bool open_file(Source* source, Error* error)
{
    ByteReader* reader = &source->reader;
    if (!byte_reader_open(reader, source->info.path, error))
        return false;
    if (!is_csv(reader))
        source->decoder = decoder_open(reader, &source->info, error);
    else if (byte_reader_spool(reader, error))
        source->csv = csv_open(reader->fd, &source->info, error);
    return source->decoder || source->csv;
}

Source* source_open(const char* path, Error* error)
{
    Source* source = calloc(1, sizeof *source);
    if (!source) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    source->info.path = path;
    if (open_file(source, error))
        return source;
    source_close(source);
    return NULL;
}

void source_close(Source* source)
{
    if (!source)
        return;
    if (source->resampler)
        soxr_delete(source->resampler);
    decoder_close(source->decoder);
    csv_close(source->csv);
    byte_reader_close(&source->reader);
    free(source->feed);
    free(source);
}

const SourceInfo* source_info(const Source* source)
{
    return &source->info;
}

static size_t read_frames(const Source* source, float* samples, size_t frames)
{
    return source->csv ? csv_read(source->csv, samples, frames)
                       : decoder_read(source->decoder, samples, frames);
}

static size_t supply(void* data, soxr_in_t* samples, size_t frames)
{
    Source* source = data;
    *samples = source->feed;
    const size_t got = read_frames(source, source->feed, frames);
    for (size_t i = 0; i < got * source->info.channels; i++)
        if (!isfinite(source->feed[i])) {
            source->feed[i] = 0; /* or it would spread over the length of the resampler's filter */
            if (!source->not_finite.message[0])
                (void)FAIL(&source->not_finite,
                           "'%s' holds NaN or infinity, which was replaced by 0",
                           source->info.path);
        }
    return got;
}

bool source_set_rate(Source* source, double rate_hz, Error* error)
{
    SourceInfo* info = &source->info;
    if (rate_hz == info->rate_hz)
        return true;
    if (fmax(rate_hz / info->rate_hz, info->rate_hz / rate_hz) > MAX_RATIO)
        return FAIL(error, "cannot resample '%s' from %g to %g Hz: the limit is a ratio of %d",
                    info->path, info->rate_hz, rate_hz, MAX_RATIO);
    source->feed = calloc((size_t)RESAMPLER_FRAMES * info->channels, sizeof(float));
    if (!source->feed)
        return FAIL_MEMORY(error);
    const soxr_quality_spec_t quality = soxr_quality_spec(SOXR_VHQ, 0);
    soxr_error_t problem = NULL;
    source->resampler =
        soxr_create(info->rate_hz, rate_hz, info->channels, &problem, NULL, &quality, NULL);
    if (!problem)
        problem = soxr_set_input_fn(source->resampler, supply, source, RESAMPLER_FRAMES);
    if (problem)
        return FAIL(error, "cannot resample '%s': %s", info->path, problem);
    info->exact = false;
    if (info->frames != SOURCE_UNKNOWN_LENGTH)
        info->frames = (uint64_t)fmin((double)info->frames * rate_hz / info->rate_hz, 0x1p62);
    info->rate_hz = rate_hz;
    return true;
}

bool source_read(Source* source, float* samples, size_t frames, size_t* got, Error* error)
{
    *got = source->resampler ? soxr_output(source->resampler, samples, frames)
                             : read_frames(source, samples, frames);
    if (source->resampler && soxr_error(source->resampler))
        return FAIL(error, "cannot resample '%s': %s", source->info.path,
                    soxr_error(source->resampler));
    return source->csv ? csv_check(source->csv, error) : decoder_check(source->decoder, error);
}

const char* source_warning(const Source* source)
{
    const char* damage = source->decoder ? decoder_warning(source->decoder) : NULL;
    return damage || !source->not_finite.message[0] ? damage : source->not_finite.message;
}
