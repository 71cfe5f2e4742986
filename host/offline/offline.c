#include "offline/offline.h"

#include "offline/serial.h"
#include "offline/tail.h"

#include <stdlib.h>

enum { PIECE_SAMPLES = 1 << 14 }; /* interleaved at a time, so that they stay in the cache */

#define LAST_MOMENT_S 0.1

/* Reading and writing overlap, so neither touches what is the other's. */
typedef struct Stream {
    const Offline* offline;
    uint64_t frames_read, frames_written;
    _Atomic uint64_t end; /* of the inputs; UINT64_MAX until the reader has met it */
    float* interleaved;
    Tail tail;
    TailCheck check;

    /* Where there are events. */
    uint64_t block_frame, block_end;
    EventReader song;
    Event latest;
} Stream;

static bool read_chunk(void* data, float* const* inputs, size_t* frames, Error* error)
{
    Stream* stream = data;
    const Offline* offline = stream->offline;
    size_t got = 0;
    if (!inputs_read(offline->inputs, inputs, *frames, &got, error))
        return false;
    if (got < *frames && stream->end == UINT64_MAX)
        stream->end = stream->frames_read + got;
    const EngineInfo* info = engine_info(offline->engine);
    const uint64_t beyond = offline->ending == ENDING_TAIL
                                ? (uint64_t)(ENGINE_TAIL_S * info->rate_hz)
                            : offline->ending == ENDING_CHECKED ? tail_check_frames(info)
                                                                : 0;
    const uint64_t left =
        stream->end == UINT64_MAX ? *frames : stream->end + beyond - stream->frames_read;
    *frames = left < *frames ? (size_t)left : *frames;
    stream->frames_read += *frames;
    return true;
}

static inline void interleave(float* restrict out, float* const* outputs, size_t channels,
                              size_t first, size_t frames)
{
    for (size_t frame = 0; frame < frames; frame++)
        for (size_t i = 0; i < channels; i++)
            out[frame * channels + i] = outputs[i][first + frame];
}

static bool go_on(const Stream* stream, Error* error)
{
    const Offline* offline = stream->offline;
    return offline->progress(offline->data, stream->frames_written) ||
           FAIL(error, "stopped before the end%s",
                !offline->sink || sink_is_atomic(offline->sink) ? "; nothing was written" : "");
}

static bool write_piece(Stream* stream, uint64_t frame, const float* samples, size_t frames,
                        Error* error)
{
    const uint64_t end = stream->end, left = end > frame ? end - frame : 0;
    const size_t before = left < frames ? (size_t)left : frames;
    const float* rest = samples + before * stream->tail.info->output_count;
    const bool has_tail = stream->offline->ending == ENDING_TAIL;
    if (!has_tail)
        tail_check(&stream->check, rest, frames - before);
    return (!before || sink_write(stream->offline->sink, samples, before, error)) &&
           (before == frames || !has_tail ||
            tail_write(&stream->tail, rest, frames - before, error));
}

static bool write_sound(Stream* stream, float* const* outputs, size_t frames, Error* error)
{
    const Offline* offline = stream->offline;
    const size_t channels = engine_info(offline->engine)->output_count;
    for (size_t done = 0, most = PIECE_SAMPLES / channels; done < frames; done += most) {
        const size_t count = frames - done < most ? frames - done : most;
        if (channels == 2) /* with a fixed count the loop is vectorised */
            interleave(stream->interleaved, outputs, 2, done, count);
        else if (channels > 2)
            interleave(stream->interleaved, outputs, channels, done, count);
        if (!write_piece(stream, stream->frames_written + done,
                         channels > 1 ? stream->interleaved : outputs[0] + done, count, error))
            return false;
    }
    if (offline->jobs > 1)
        sink_flush_ahead(offline->sink);
    return true;
}

static bool write_chunk(void* data, float* const* outputs, size_t frames, Error* error)
{
    Stream* stream = data;
    if (stream->offline->sink && !write_sound(stream, outputs, frames, error))
        return false;
    stream->frames_written += frames;
    return go_on(stream, error);
}

/* ---- Events ---- */

static void write_event(void* data, const Event* event)
{
    const Stream* stream = data;
    midi_sink_write(stream->offline->midi_sink, stream->block_frame + event->frame, event);
}

/* A MIDI file that is written gets the tempo map of the one that is read. The engine reads an event
   before it computes the frames up to it, so each waits until the next is asked for. */
static bool read_event(void* data, Event* event)
{
    Stream* stream = data;
    if (stream->latest.kind == EVENT_TRANSPORT)
        write_event(stream, &stream->latest);
    const bool more = event_read(stream->song, event);
    stream->latest = more ? *event : (Event){0};
    return more;
}

static EventReader begin_block(void* data, uint32_t frames)
{
    Stream* stream = data;
    stream->block_frame = stream->block_end;
    stream->block_end += frames;
    stream->song = inputs_play_song(stream->offline->inputs, frames);
    return stream->offline->midi_sink ? (EventReader){read_event, stream} : stream->song;
}

static bool run(Stream* stream, Error* error)
{
    const Offline* offline = stream->offline;
    const Pipeline pipeline = {offline->block, offline->jobs, read_chunk, write_chunk, stream};
    const SerialEvents events = {begin_block, {offline->midi_sink ? write_event : NULL, stream}};
    return engine_info(offline->engine)->has_events || offline->inputs->song.path
               ? serial_run(offline->engine, &pipeline, events, error)
               : pipeline_run(offline->engine, &pipeline, error);
}

bool offline_render(const Offline* offline, bool* cut_off, Error* error)
{
    const EngineInfo* info = engine_info(offline->engine);
    Stream stream = {.offline = offline,
                     .end = UINT64_MAX,
                     .interleaved = calloc(PIECE_SAMPLES, sizeof(float)),
                     .tail = {.info = info, .sink = offline->sink},
                     .check.info = info};
    /* Ctrl-C also ends the program that feeds a pipe, which looks like the end of the input. */
    const bool ok = (stream.interleaved || FAIL_MEMORY(error)) && run(&stream, error) &&
                    go_on(&stream, error) &&
                    (offline->sink ? sink_finish(offline->sink, error)
                                   : midi_sink_finish(offline->midi_sink, stream.end, error));
    *cut_off =
        stream.check.sounds || (stream.tail.held && !stream.tail.over &&
                                (double)stream.tail.held_frames < LAST_MOMENT_S * info->rate_hz);
    tail_free(&stream.tail);
    free(stream.interleaved);
    return ok;
}
