#include "file/midi/sink.h"

#include "file/midi/framing.h"
#include "util/atomic_file.h"
#include "util/byte_writer.h"
#include "util/text.h"

#include <math.h>
#include <stdlib.h>

/* Ticks to a beat: a multiple of what sequencers use, unless a tick would be longer than a frame.
 */
enum {
    USUAL_TICKS = 32 * 960,
    MOST_TICKS = INT16_MAX,
    MOST_DELTA = (1 << 28) - 1,
    HEAD_BYTES = 22
};

struct MidiSink {
    AtomicFile file;
    Memo memo;
    double rate_hz, bar_beats;
    uint32_t ticks_per_beat, beat_us;
    bool tempo_written;
    uint64_t ticks;                  /* of the latest event */
    double tempo_frame, tempo_ticks; /* since when the tempo holds */
};

static uint32_t beat_us_of(double bpm)
{
    return (uint32_t)fmin(fmax(round(60e6 / bpm), 1), 0xffffff);
}

MidiSink* midi_sink_open(const char* path, double rate_hz, double bpm, Error* error)
{
    MidiSink* sink = calloc(1, sizeof *sink);
    if (!sink) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    if (!atomic_file_open(&sink->file, path, error) ||
        !(memo_open(&sink->memo) || FAIL_MEMORY(error))) {
        midi_sink_free(sink);
        return NULL;
    }
    sink->rate_hz = rate_hz;
    sink->bar_beats = 4;
    sink->beat_us = beat_us_of(bpm);
    sink->ticks_per_beat = (uint32_t)fmin(fmax(USUAL_TICKS, ceil(rate_hz * 60 / bpm)), MOST_TICKS);
    FILE* stream = sink->memo.stream;
    fwrite("MThd\0\0\0\6\0\0\0\1", 1, 12, stream);
    bytes_put_number(stream, sink->ticks_per_beat, 2, true);
    fwrite("MTrk\0\0\0", 1, 8, stream);
    return sink;
}

static double ticks_at(const MidiSink* sink, uint64_t frame)
{
    return sink->tempo_ticks + ((double)frame - sink->tempo_frame) / sink->rate_hz * 1e6 /
                                   sink->beat_us * sink->ticks_per_beat;
}

static void put_tempo(MidiSink* sink)
{
    bytes_put_number(sink->memo.stream, META << 16 | META_TEMPO << 8 | 3, 3, true);
    bytes_put_number(sink->memo.stream, sink->beat_us, 3, true);
    sink->tempo_written = true;
}

/* The tempo stands first, and is said again where a delta would grow too long. */
static void put_time(MidiSink* sink, uint64_t frame)
{
    const uint64_t ticks = (uint64_t)fmax(round(ticks_at(sink, frame)), (double)sink->ticks);
    while (!sink->tempo_written || ticks - sink->ticks > MOST_DELTA) {
        const uint32_t delta = sink->tempo_written ? MOST_DELTA : 0;
        framing_put_delta(sink->memo.stream, delta);
        put_tempo(sink);
        sink->ticks += delta;
    }
    framing_put_delta(sink->memo.stream, (uint32_t)(ticks - sink->ticks));
    sink->ticks = ticks;
}

static void change_tempo(MidiSink* sink, uint64_t frame, uint32_t beat_us)
{
    if (!frame && !sink->tempo_written) {
        sink->beat_us = beat_us;
        return;
    }
    put_time(sink, frame);
    sink->tempo_frame += ((double)sink->ticks - sink->tempo_ticks) / sink->ticks_per_beat *
                         sink->beat_us / 1e6 * sink->rate_hz;
    sink->tempo_ticks = (double)sink->ticks;
    sink->beat_us = beat_us;
    put_tempo(sink);
}

static void change_metre(MidiSink* sink, uint64_t frame, double bar_beats)
{
    sink->bar_beats = bar_beats;
    int power = 2;
    while (power < 7 && ldexp(bar_beats, power - 2) != floor(ldexp(bar_beats, power - 2)))
        power++;
    put_time(sink, frame);
    const uint8_t bytes[] = {
        META,           META_METRE, 4, (uint8_t)fmin(ldexp(bar_beats, power - 2), 255),
        (uint8_t)power, 24,         8};
    fwrite(bytes, 1, sizeof bytes, sink->memo.stream);
}

void midi_sink_write(MidiSink* sink, uint64_t frame, const Event* event)
{
    if (event->kind == EVENT_MIDI) {
        put_time(sink, frame);
        fwrite(event->midi.bytes, 1, event->midi.size, sink->memo.stream);
    }
    if (event->kind != EVENT_TRANSPORT)
        return;
    if (beat_us_of(event->transport.bpm) != sink->beat_us)
        change_tempo(sink, frame, beat_us_of(event->transport.bpm));
    if (metre_bar_beats(event->transport.metre) != sink->bar_beats)
        change_metre(sink, frame, metre_bar_beats(event->transport.metre));
}

bool midi_sink_finish(MidiSink* sink, uint64_t frame, Error* error)
{
    FILE* stream = sink->memo.stream;
    put_time(sink, frame);
    bytes_put_number(stream, META << 16 | META_END << 8, 3, true);
    const long size = ftell(stream);
    fseek(stream, HEAD_BYTES - 4, SEEK_SET);
    bytes_put_number(stream, (uint32_t)(size - HEAD_BYTES), 4, true);
    fseek(stream, size, SEEK_SET);
    char* bytes = memo_close(&sink->memo);
    sink->memo.stream = NULL;
    ByteWriter writer = {.fd = sink->file.fd};
    const bool ok =
        (bytes || FAIL_MEMORY(error)) &&
        (size <= INT32_MAX ||
         FAIL(error, "cannot write '%s': a MIDI file ends at 2 GiB", sink->file.path)) &&
        (byte_writer_write(&writer, bytes, (size_t)size) ||
         FAIL(error, "cannot write '%s': %s", sink->file.path, strerror(writer.failure))) &&
        atomic_file_commit(&sink->file, error);
    free(bytes);
    return ok;
}

void midi_sink_free(MidiSink* sink)
{
    if (!sink)
        return;
    if (sink->memo.stream)
        free(memo_close(&sink->memo));
    atomic_file_close(&sink->file);
    free(sink);
}
