#include "jack/recorder.h"

#include <jack/ringbuffer.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

enum {
    RING_SECONDS = 4,
    PIECE_SAMPLES = 8 * ENGINE_MAX_CHANNELS,
};

struct Recorder {
    Sink* sink;
    size_t channels, frame_bytes, piece_frames;
    jack_ringbuffer_t* ring;
    atomic_uint_least64_t lost_frames;
    float going[PIECE_SAMPLES], coming[PIECE_SAMPLES]; /* one for each thread */
};

Recorder* recorder_new(Sink* sink, const EngineInfo* info, Error* error)
{
    const size_t frame_bytes = info->output_count * sizeof(float);
    Recorder* recorder = calloc(1, sizeof *recorder);
    jack_ringbuffer_t* ring =
        recorder ? jack_ringbuffer_create((size_t)info->rate_hz * RING_SECONDS * frame_bytes)
                 : NULL;
    if (!ring) {
        free(recorder);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    memset(ring->buf, 0, ring->size); /* so that the audio thread meets no page fault */
    recorder->sink = sink;
    recorder->channels = info->output_count;
    recorder->frame_bytes = frame_bytes;
    recorder->piece_frames = PIECE_SAMPLES / recorder->channels;
    recorder->ring = ring;
    return recorder;
}

void recorder_free(Recorder* recorder)
{
    if (recorder)
        jack_ringbuffer_free(recorder->ring);
    free(recorder);
}

bool recorder_has_room(const Recorder* recorder, uint32_t frames)
{
    return jack_ringbuffer_write_space(recorder->ring) >= frames * recorder->frame_bytes;
}

void recorder_push(Recorder* recorder, float* const* channels, uint32_t frames)
{
    if (!recorder_has_room(recorder, frames)) {
        atomic_fetch_add(&recorder->lost_frames, frames);
        return;
    }
    for (size_t frame = 0; frame < frames;) {
        size_t count = 0;
        for (; count < recorder->piece_frames && frame < frames; count++, frame++)
            for (size_t i = 0; i < recorder->channels; i++)
                recorder->going[count * recorder->channels + i] = channels[i][frame];
        jack_ringbuffer_write(recorder->ring, (const char*)recorder->going,
                              count * recorder->frame_bytes);
    }
}

bool recorder_drain(Recorder* recorder, Error* error)
{
    size_t left = jack_ringbuffer_read_space(recorder->ring) / recorder->frame_bytes;
    if (!left)
        return true;
    while (left) {
        const size_t count = left < recorder->piece_frames ? left : recorder->piece_frames;
        jack_ringbuffer_read(recorder->ring, (char*)recorder->coming,
                             count * recorder->frame_bytes);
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
