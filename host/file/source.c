#include "file/source.h"

#include "file/csv.h"
#include "util/text.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <sndfile.h>
#include <soxr.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { RESAMPLER_FRAMES = 1024 };

struct Source {
    SourceInfo info;
    int fd;
    SNDFILE* file; /* or: */
    Csv* csv;
    soxr_t resampler;
    float* feed; /* for the resampler */
};

/* libsndfile misreads a WAV file whose 24-bit samples are padded to four bytes, without a word. */
static bool is_padded(const Source* source, const SF_INFO* info)
{
    unsigned char head[36];
    return info->format == (SF_FORMAT_WAV | SF_FORMAT_PCM_24) &&
           pread(source->fd, head, sizeof head, 0) == (ssize_t)sizeof head &&
           memcmp(head, "RIFF", 4) == 0 && memcmp(head + 12, "fmt ", 4) == 0 &&
           (head[32] | head[33] << 8) == 4 * info->channels;
}

static bool open_file(Source* source, Error* error)
{
    const char* path = source->info.path;
    struct stat status;
    source->fd = open(path, O_RDONLY | O_CLOEXEC);
    if (source->fd < 0 || fstat(source->fd, &status) != 0)
        return FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        return FAIL(error, "cannot read '%s': %s", path, strerror(EISDIR));

    if (text_ends_with(path, ".csv")) {
        source->csv = csv_open(source->fd, &source->info, error);
        return source->csv != NULL;
    }
    SF_INFO info = {0};
    source->file = sf_open_fd(source->fd, SFM_READ, &info, SF_FALSE);
    if (!source->file)
        return FAIL(error, "cannot read '%s' as a sound file: %s", path, sf_strerror(NULL));
    if (is_padded(source, &info))
        return FAIL(error,
                    "cannot read '%s': its 24-bit samples take four bytes each; save it as plain "
                    "24 or 32 bit",
                    path);
    source->info =
        (SourceInfo){path, info.samplerate, (uint32_t)info.channels, (uint64_t)info.frames, NULL};
    return true;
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
    if (source->file)
        sf_close(source->file);
    csv_close(source->csv);
    if (source->fd >= 0)
        close(source->fd);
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
                       : (size_t)sf_readf_float(source->file, samples, (sf_count_t)frames);
}

static size_t supply(void* data, soxr_in_t* samples, size_t frames)
{
    const Source* source = data;
    *samples = source->feed;
    const size_t got = read_frames(source, source->feed, frames);
    for (size_t i = 0; i < got * source->info.channels; i++)
        if (!isfinite(source->feed[i]))
            source->feed[i] = 0; /* or it would spread over the length of the resampler's filter */
    return got;
}

bool source_set_rate(Source* source, double rate_hz, Error* error)
{
    SourceInfo* info = &source->info;
    if (rate_hz == info->rate_hz)
        return true;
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
    if (source->csv)
        return csv_check(source->csv, error);
    return sf_error(source->file) == SF_ERR_NO_ERROR ||
           FAIL(error, "cannot read all of '%s': %s", source->info.path, sf_strerror(source->file));
}
