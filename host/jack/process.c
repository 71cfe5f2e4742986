/* The audio thread: takes messages, MIDI and the transport, and runs the engine between them. */
#include "jack/client.h"

#include "engine/takeover.h"
#include "util/clock.h"

#include <jack/midiport.h>
#include <string.h>

#define TEMPO_WITHOUT_MASTER 120.0
#define LOAD_LAG_S 0.25
#define HEAVY 0.9 /* of the period: other clients and the server need time too */

static uint32_t fewer(uint32_t a, uint64_t b)
{
    return a < b ? a : (uint32_t)b;
}

static void take_messages(Live* live)
{
    const size_t count = ring_waiting(live->messages);
    for (size_t i = 0; i < count; i++) {
        Message message;
        ring_read(live->messages, &message, 1);
        if (message.kind == MESSAGE_SET) {
            engine_set_control(live->playing->engine, message.control, message.value);
        } else if (message.kind == MESSAGE_BIND) {
            engine_bind_control(live->playing->engine, message.control, message.cc);
        } else {
            live->leaving = live->playing;
            live->playing = message.deck;
            if (live->leaving)
                takeover_begin(live->playing->engine);
        }
    }
    live->messages_taken += count;
}

static void follow_transport(const Live* live)
{
    jack_position_t at;
    EngineSong song = {.rolling = jack_transport_query(live->client, &at) == JackTransportRolling};
    const double frames_per_minute = 60 * live->playing->info->rate_hz;
    if ((at.valid & JackPositionBBT) && at.ticks_per_beat > 0) {
        song.bpm = at.beats_per_minute;
        song.resolution = 1 / at.ticks_per_beat;
        song.beat = (at.bar - 1.0) * (double)at.beats_per_bar + (at.beat - 1.0) +
                    at.tick / at.ticks_per_beat;
        if (at.valid & JackBBTFrameOffset)
            song.beat += at.bbt_offset * song.bpm / frames_per_minute;
    } else {
        song.bpm = TEMPO_WITHOUT_MASTER;
        song.beat = at.frame * song.bpm / frames_per_minute;
    }
    engine_set_song(live->playing->engine, &song);
}

static void fetch_buffers(const Deck* deck, uint32_t frames)
{
    for (uint32_t i = 0; deck && i < deck->port_count; i++)
        deck->buffers[i] = jack_port_get_buffer(deck->ports[i], frames);
}

static void advance(const Deck* deck, uint32_t frames)
{
    for (uint32_t i = 0; deck && i < deck->port_count; i++)
        deck->buffers[i] += frames;
}

static EngineBuffers buffers_of(const Deck* deck)
{
    return (EngineBuffers){(const float* const*)deck->buffers,
                           deck->buffers + deck->info->input_count};
}

static void silence(const Deck* deck, uint32_t frames)
{
    for (uint32_t i = 0; deck && i < deck->info->output_count; i++)
        memset(buffers_of(deck).outputs[i], 0, frames * sizeof(float));
}

static const float* recorded_buffer(const Deck* deck, uint32_t channel)
{
    const int output = deck ? deck->recorded[channel] : -1;
    return output < 0 ? NULL : buffers_of(deck).outputs[output];
}

static void record(const Live* live, uint32_t frames)
{
    for (uint32_t i = 0; i < live->recorded_count; i++) {
        const float* buffer = recorded_buffer(live->playing, i);
        live->recorded[i] = buffer ? buffer : recorded_buffer(live->leaving, i);
    }
    /* A freewheeling server has no deadline and outruns any disk, so there waiting is right. */
    while (live->freewheeling && !live->stopping && !recorder_has_room(live->plan.recorder, frames))
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    recorder_push(live->plan.recorder, live->recorded, frames);
}

/* Plays on from the frame `*done` of this cycle to `end`. */
static void play_until(Live* live, uint32_t* done, uint32_t end)
{
    Engine* engine = live->playing->engine;
    while (*done < end) {
        const EngineBuffers buffers = buffers_of(live->playing);
        uint32_t frames = end - *done;
        if (takeover_frames_left(engine)) {
            frames = fewer(frames, takeover_frames_left(engine));
            takeover_run(engine, buffers, buffers_of(live->leaving), frames);
        } else {
            engine_run(engine, buffers.inputs, buffers.outputs, frames);
        }
        if (live->plan.recorder)
            record(live, frames);
        advance(live->playing, frames);
        advance(live->leaving, frames);
        *done += frames;
    }
}

/* An output that only the leaving deck has. It cannot be cleared with the others before the engine
   runs: one of those may be the buffer of an input that it is connected to. */
static void silence_orphans(const Live* live, uint32_t frames)
{
    const Deck* deck = live->leaving;
    for (uint32_t i = 0; deck && i < deck->info->output_count; i++)
        if (deck->orphaned[i])
            memset(buffers_of(deck).outputs[i], 0, frames * sizeof(float));
}

/* JACK may deliver a long System Exclusive message in pieces, and only the first has a status. */
static void take_midi(Live* live, const jack_midi_event_t* event)
{
    enum { STATUS = 0x80, SYSEX = 0xf0, SYSEX_END = 0xf7, REAL_TIME = 0xf8 };
    const int first = event->size ? event->buffer[0] : STATUS;
    const bool exclusive = first == SYSEX || (live->in_sysex && first < STATUS);
    if (first < REAL_TIME)
        live->in_sysex = exclusive && event->buffer[event->size - 1] != SYSEX_END;
    if (!exclusive)
        live->bad_midi += !engine_midi(live->playing->engine, event->buffer, event->size);
}

static void play(Live* live, uint32_t frames)
{
    take_messages(live);
    const bool fading = takeover_frames_left(live->playing->engine) > 0;
    fetch_buffers(live->playing, frames);
    fetch_buffers(live->leaving, frames);
    silence_orphans(live, frames);
    if (live->plan.follow_transport)
        follow_transport(live);

    const uint64_t left = live->stopping ? 0 : live->plan.frames - live->frames_played;
    const uint32_t count = fewer(frames, left);
    void* midi = jack_port_get_buffer(live->midi, frames);
    live->lost_midi += jack_midi_get_lost_event_count(midi);
    uint32_t done = 0;
    jack_midi_event_t event;
    for (uint32_t i = 0; i < jack_midi_get_event_count(midi); i++)
        if (jack_midi_event_get(&event, midi, i) == 0) {
            play_until(live, &done, fewer(count, event.time));
            take_midi(live, &event);
        }
    play_until(live, &done, count);
    silence(live->playing, frames - count);
    live->frames_played += count;
    live->done = !left; /* a cycle late, so that the last frames have been heard */

    /* Likewise a cycle after the fade, so that the ports that go are left silent. */
    if (live->leaving && !fading) {
        live->leaving = NULL;
        live->replacing = false;
    }
}

static void note_time(Live* live, double spent_s, uint32_t frames)
{
    const double period_s = frames / live->playing->info->rate_hz;
    const double load = (double)live->load;
    const uint32_t strain = live->strain;
    if (spent_s > HEAVY * period_s)
        live->strain = fewer(2 * LIVE_OVERLOADED, strain + (spent_s > 4 * period_s ? 4 : 1));
    else
        live->strain = strain > 2 ? strain - 2 : 0;
    timing_add(&live->timing, 1e6 * spent_s);
    live->load = (float)(load + (spent_s - load * period_s) / (LOAD_LAG_S + period_s));
}

int live_process(jack_nframes_t frames, void* data)
{
    Live* live = data;
    live->processing = true;
    if (!live->server_gone) {
        const double start_s = clock_now_s();
        const bool timed = !live->freewheeling;
        play(live, frames);
        live->period_frames = frames;
        if (timed && !live->done)
            note_time(live, clock_now_s() - start_s, frames);
        if (timed && live->grace_cycles)
            live->grace_cycles--;
    }
    live->processing = false;
    return 0;
}
