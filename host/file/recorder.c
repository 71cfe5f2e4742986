#include "file/recorder.h"

#include "util/ring.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    RING_SECONDS = 4,
    MAX_GAPS = 256, /* that wait to be told of */
    WRITE_EVERY_NS = 20000000,
    PIECE_SAMPLES = 8 * ENGINE_MAX_CHANNELS,
};

typedef struct Gap {
    uint64_t at, frames; /* with no frames: it has just begun */
} Gap;

struct Recorder {
    Sink* sink;
    double rate_hz;
    size_t channels, piece_frames;
    Ring *ring, *gaps;
    atomic_uint_least64_t lost_frames;
    float going[PIECE_SAMPLES], coming[PIECE_SAMPLES]; /* one for each end of the ring */

    uint64_t pushed; /* these two are the audio thread's */
    Gap gap;

    pthread_t writer;
    bool started, drained;
    atomic_bool stopping, failed;
    Error failure, warning;
};

Recorder* recorder_new(Sink* sink, const EngineInfo* info, Error* error)
{
    Recorder* recorder = calloc(1, sizeof *recorder);
    if (recorder) {
        recorder->ring =
            ring_new((size_t)info->rate_hz * RING_SECONDS, info->output_count * sizeof(float));
        recorder->gaps = ring_new(MAX_GAPS, sizeof(Gap));
    }
    if (!recorder || !recorder->ring || !recorder->gaps) {
        recorder_free(recorder);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    recorder->sink = sink;
    recorder->rate_hz = info->rate_hz;
    recorder->channels = info->output_count;
    recorder->piece_frames = PIECE_SAMPLES / recorder->channels;
    return recorder;
}

static void stop_writer(Recorder* recorder)
{
    recorder->stopping = true;
    if (recorder->started)
        pthread_join(recorder->writer, NULL);
    recorder->started = false;
}

void recorder_free(Recorder* recorder)
{
    if (!recorder)
        return;
    stop_writer(recorder);
    ring_free(recorder->ring);
    ring_free(recorder->gaps);
    free(recorder);
}

/* After a loss it waits for a second of room, or a slow disk would chop the sound into bits. */
static bool has_room(void* data, uint32_t frames)
{
    const Recorder* recorder = data;
    const size_t spare = recorder->gap.frames ? (size_t)recorder->rate_hz : 0;
    return recorder->failed || ring_room(recorder->ring) >= frames + spare;
}

static void note_gap(Recorder* recorder)
{
    if (ring_room(recorder->gaps))
        ring_write(recorder->gaps, &recorder->gap, 1);
}

static void push(void* data, const float* const* channels, uint32_t frames)
{
    Recorder* recorder = data;
    if (recorder->failed || !frames)
        return;
    if (!has_room(recorder, frames) || ring_room(recorder->ring) < frames) {
        recorder->gap.at = recorder->pushed;
        if (!recorder->gap.frames)
            note_gap(recorder);
        recorder->gap.frames += frames;
        atomic_fetch_add(&recorder->lost_frames, frames);
        return;
    }
    if (recorder->gap.frames)
        note_gap(recorder);
    recorder->gap.frames = 0;
    recorder->pushed += frames;
    for (size_t frame = 0; frame < frames;) {
        size_t count = 0;
        for (; count < recorder->piece_frames && frame < frames; count++, frame++)
            for (size_t i = 0; i < recorder->channels; i++)
                recorder->going[count * recorder->channels + i] =
                    channels[i] ? channels[i][frame] : 0;
        ring_write(recorder->ring, recorder->going, count);
    }
}

Capture recorder_capture(Recorder* recorder)
{
    return (Capture){.data = recorder, .has_room = has_room, .write = push};
}

static bool write_waiting(Recorder* recorder, Error* error)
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

static void* keep_writing(void* data)
{
    Recorder* recorder = data;
    while (!recorder->stopping && !recorder->failed) {
        recorder->failed = !write_waiting(recorder, &recorder->failure);
        nanosleep(&(struct timespec){.tv_nsec = WRITE_EVERY_NS}, NULL);
    }
    return NULL;
}

bool recorder_start(Recorder* recorder, Error* error)
{
    const int problem = pthread_create(&recorder->writer, NULL, keep_writing, recorder);
    recorder->started = !problem;
    return !problem ||
           FAIL(error, "cannot start a thread for the recording: %s", strerror(problem));
}

bool recorder_check(const Recorder* recorder, Error* error)
{
    if (!recorder->failed)
        return true;
    *error = recorder->failure;
    return false;
}

bool recorder_drain(Recorder* recorder, Error* error)
{
    stop_writer(recorder);
    recorder->drained = true;
    return recorder_check(recorder, error) && write_waiting(recorder, error);
}

const char* recorder_next_warning(Recorder* recorder)
{
    Gap gap;
    if (ring_waiting(recorder->gaps)) {
        ring_read(recorder->gaps, &gap, 1);
    } else if (recorder->drained && recorder->gap.frames) {
        gap = recorder->gap;
        recorder->gap.frames = 0;
    } else {
        return NULL;
    }
    const double at_s = (double)gap.at / recorder->rate_hz;
    if (gap.frames)
        (void)FAIL(&recorder->warning,
                   "%llu frames (%.3f s) are missing at %.3f s of the recording",
                   (unsigned long long)gap.frames, (double)gap.frames / recorder->rate_hz, at_s);
    else
        (void)FAIL(&recorder->warning, "the disk does not keep up; the recording pauses at %.3f s",
                   at_s);
    return recorder->warning.message;
}

uint64_t recorder_lost_frames(const Recorder* recorder)
{
    return atomic_load(&recorder->lost_frames);
}
