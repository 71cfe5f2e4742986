#include "file/source.h"

#include "file/decoder.h"
#include "file/table/table.h"
#include "patch/encoding.h"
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
    Table* table;
    soxr_t resampler;
    float* feed;      /* for the resampler */
    Error not_finite; /* empty unless it was given such a sample */
};

static bool looks_like_text(const char* head, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if ((unsigned char)head[i] < ' ' && !strchr("\t\r\n", head[i] ? head[i] : 'x'))
            return false;
    return size > 0 && strncmp(head, "NIST_1A", 7) != 0;
}

/* A sound file may be called .dat too, and a pipe has no name to go by. */
static bool is_table(ByteReader* reader)
{
    char head[48] = "";
    const size_t size = byte_reader_read(reader, 0, head, sizeof head - 1);
    const char* path = reader->path;
    if (text_ends_with(path, ".csv") || text_ends_with(path, ".tsv") ||
        strncmp(encoding_start(head), "t,", 2) == 0)
        return true;
    if (text_ends_with(path, ".txt") || text_ends_with(path, ".dat"))
        return looks_like_text(head, size) || encoding_of(head, size);
    return text_equal(path, "-") && looks_like_text(head, size) && strpbrk(head, "0123456789");
}

static bool open_file(Source* source, double rate_hz, Error* error)
{
    ByteReader* reader = &source->reader;
    if (!byte_reader_open(reader, source->info.path, error))
        return false;
    if (!is_table(reader))
        source->decoder = decoder_open(reader, &source->info, error);
    else if (byte_reader_spool(reader, error))
        source->table = table_open(reader->fd, rate_hz, &source->info, error);
    return source->decoder || source->table;
}

Source* source_open(const char* path, double rate_hz, Error* error)
{
    Source* source = calloc(1, sizeof *source);
    if (!source) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    source->info.path = path;
    if (open_file(source, rate_hz, error) &&
        (rate_hz == 0 || source_set_rate(source, rate_hz, error)))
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
    table_close(source->table);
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
    return source->table ? table_read(source->table, samples, frames)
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
    if (rate_hz == info->rate_hz || (source->table && table_set_rate(source->table, rate_hz, info)))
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
    if (source->resampler && source->table)
        table_mend(source->table, samples, *got);
    if (source->resampler && soxr_error(source->resampler))
        return FAIL(error, "cannot resample '%s': %s", source->info.path,
                    soxr_error(source->resampler));
    return source->table ? table_check(source->table, error)
                         : decoder_check(source->decoder, error);
}

const char* source_warning(const Source* source)
{
    const char* damage =
        source->decoder ? decoder_warning(source->decoder) : table_warning(source->table);
    return damage || !source->not_finite.message[0] ? damage : source->not_finite.message;
}
