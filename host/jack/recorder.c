#include "jack/recorder.h"

#include "util/ring.h"

#include <stdatomic.h>
#include <stdlib.h>

enum {
    RING_SECONDS = 4,
    PIECE_SAMPLES = 8 * ENGINE_MAX_CHANNELS,
};

struct Recorder {
    Sink* sink;
    size_t channels, piece_frames;
    Ring* ring;
    atomic_uint_least64_t lost_frames;
    float going[PIECE_SAMPLES], coming[PIECE_SAMPLES]; /* one for each thread */
};

Recorder* recorder_new(Sink* sink, const EngineInfo* info, Error* error)
{
    const size_t frame_bytes = info->output_count * sizeof(float);
    Recorder* recorder = calloc(1, sizeof *recorder);
    Ring* ring = recorder ? ring_new((size_t)info->rate_hz * RING_SECONDS, frame_bytes) : NULL;
    if (!ring) {
        free(recorder);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    recorder->sink = sink;
    recorder->channels = info->output_count;
    recorder->piece_frames = PIECE_SAMPLES / recorder->channels;
    recorder->ring = ring;
    return recorder;
}

void recorder_free(Recorder* recorder)
{
    if (recorder)
        ring_free(recorder->ring);
    free(recorder);
}

bool recorder_has_room(const Recorder* recorder, uint32_t frames)
{
    return ring_room(recorder->ring) >= frames;
}

void recorder_push(Recorder* recorder, const float* const* channels, uint32_t frames)
{
    if (!recorder_has_room(recorder, frames)) {
        atomic_fetch_add(&recorder->lost_frames, frames);
        return;
    }
    for (size_t frame = 0; frame < frames;) {
        size_t count = 0;
        for (; count < recorder->piece_frames && frame < frames; count++, frame++)
            for (size_t i = 0; i < recorder->channels; i++)
                recorder->going[count * recorder->channels + i] =
                    channels[i] ? channels[i][frame] : 0;
        ring_write(recorder->ring, recorder->going, count);
    }
}

bool recorder_drain(Recorder* recorder, Error* error)
{
    size_t left = ring_waiting(recorder->ring);
    if (!left)
        return true;
    while (left) {
        const size_t count = left < recorder->piece_frames ? left : recorder->piece_frames;
        ring_read(recorder->ring, recorder->coming, count);
        if (!sink_write(recorder->sink, recorder->coming, count, error))
            return false;
        left -= count;
    }
    return sink_publish(recorder->sink, error);
}

uint64_t recorder_lost_frames(const Recorder* recorder)
{
    return atomic_load(&recorder->lost_frames);
}
