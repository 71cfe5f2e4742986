#include "analysis/recording.h"

#include "file/source.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { CHUNK_FRAMES = 4096 };

static bool make_room(Recording* recording, size_t* capacity)
{
    if (recording->frames + CHUNK_FRAMES <= *capacity)
        return true;
    *capacity = 2 * *capacity + CHUNK_FRAMES;
    float* grown = realloc(recording->samples, *capacity * recording->channels * sizeof(float));
    if (grown)
        recording->samples = grown;
    return grown != NULL;
}

static bool read_part(Recording* recording, Source* source, RecordingPart part, float* chunk,
                      Error* error)
{
    const SourceInfo* info = source_info(source);
    const double first = round(part.from_s * info->rate_hz);
    const double end =
        part.duration_s > 0 ? first + round(part.duration_s * info->rate_hz) : HUGE_VAL;
    const size_t offset = part.channel ? part.channel - 1 : 0;
    size_t capacity = 0, got = CHUNK_FRAMES;
    for (uint64_t at = 0; got && (double)at < end && !recording->cut; at += got) {
        if (!make_room(recording, &capacity))
            return FAIL_MEMORY(error);
        if (!source_read(source, chunk, CHUNK_FRAMES, &got, error))
            return false;
        for (size_t i = 0; i < got && (double)(at + i) < end; i++) {
            recording->cut = (recording->frames + 1) * recording->channels > RECORDING_MAX_SAMPLES;
            if ((double)(at + i) < first || recording->cut)
                continue;
            for (size_t k = 0; k < recording->channels; k++) {
                const float sample = chunk[i * info->channels + offset + k];
                if (!isfinite(sample))
                    return FAIL(error, "'%s' holds NaN or infinity at %g s", info->path,
                                (double)(at + i) / info->rate_hz);
                recording->samples[recording->frames * recording->channels + k] = sample;
            }
            recording->frames++;
        }
    }
    return recording->frames ||
           FAIL(error, "'%s' has no samples%s", info->path, first > 0 ? " that late" : "");
}

bool recording_read(Recording* recording, const char* path, RecordingPart part, Error* error)
{
    *recording = (Recording){0};
    Source* source = source_open(path, part.rate_hz, error);
    if (!source)
        return false;
    const SourceInfo* info = source_info(source);
    recording->channels = part.channel ? 1 : info->channels;
    recording->rate_hz = info->rate_hz;
    float* chunk = calloc((size_t)CHUNK_FRAMES * info->channels, sizeof(float));
    recording->names = calloc(recording->channels, sizeof *recording->names);
    bool ok = false;
    if (part.channel > info->channels)
        (void)FAIL(error, "'%s' has %u channel%s, so there is no channel %u", path, info->channels,
                   info->channels == 1 ? "" : "s", part.channel);
    else
        ok = chunk && recording->names ? read_part(recording, source, part, chunk, error)
                                       : FAIL_MEMORY(error);
    for (uint32_t i = 0; ok && i < recording->channels; i++) {
        const uint32_t channel = part.channel ? part.channel - 1 : i;
        if (info->names)
            snprintf(recording->names[i], sizeof *recording->names, "%s", info->names[channel]);
        else
            snprintf(recording->names[i], sizeof *recording->names, "channel %u", channel + 1);
    }
    if (source_warning(source))
        (void)FAIL(&recording->warning, "%s", source_warning(source));
    free(chunk);
    source_close(source);
    return ok;
}

void recording_free(Recording* recording)
{
    free(recording->samples);
    free(recording->names);
    *recording = (Recording){0};
}
