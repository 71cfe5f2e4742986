#include "session/playback.h"

#include "util/clock.h"

#include <string.h>

enum { COMMANDS = 4096 };
#define PATIENCE_S 2.0 /* for a back end with the longest of periods */

/* ---- The audio thread ---- */

static void begin_revision(Playback* playback, Revision* revision)
{
    playback->leaving = playback->playing;
    playback->playing = revision;
    if (playback->leaving) {
        taps_disconnect(&playback->leaving->taps);
        engine_begin_crossfade(revision->engine);
    }
    taps_connect(&revision->taps);
}

static void obey(Playback* playback, const Command* command, EventWriter out)
{
    switch (command->kind) {
    case COMMAND_REVISION:
        begin_revision(playback, command->revision);
        break;
    case COMMAND_EVENT:
        (void)engine_apply(playback->playing->engine, command->event, out);
        break;
    case COMMAND_MIDI:
        playback->bad_midi +=
            !engine_apply(playback->playing->engine,
                          event_midi(0, command->midi.bytes, basin_midi_size(command->midi)), out);
        break;
    case COMMAND_IMPOSE:
        command->state.impose(command->state.instance, command->state.bits);
        break;
    case COMMAND_SUPPLY:
        playback->replacement = command->supply;
        break;
    }
}

static const Supply* supply_of(const Playback* playback)
{
    return playback->replacement ? playback->replacement : &playback->supply;
}

static void take_commands(Playback* playback, EventWriter out)
{
    const size_t count = ring_waiting(playback->commands);
    for (size_t i = 0; i < count; i++) {
        Command command;
        ring_read(playback->commands, &command, 1);
        obey(playback, &command, out);
    }
    playback->commands_taken += count;
}

static AudioBuffers buffers_of(const Playback* playback, const Revision* revision,
                               const SupplyBlock* supplied, uint32_t frames)
{
    const Backend* backend = playback->backend;
    if (!revision)
        return (AudioBuffers){0};
    const AudioBuffers own = backend->buffers(backend->data, revision->ports, frames);
    return supply_of(playback)->play
               ? supply_buffers(supply_of(playback), &revision->supplied, supplied, own)
               : own;
}

static void count_quiet(Playback* playback, const EngineInfo* info, const Block* block)
{
    bool sounds = false;
    for (uint32_t i = 0; i < info->output_count; i++)
        for (size_t frame = 0; !info->outputs[i].cv && frame < block->frames; frame++)
            sounds |= fabsf(block->audio.outputs[i][frame]) > ENGINE_SILENCE;
    playback->quiet_frames = sounds ? 0 : playback->quiet_frames + block->frames;
}

static void write_to_both(void* writers, const Event* event)
{
    event_write(((const EventWriter*)writers)[0], *event);
    event_write(((const EventWriter*)writers)[1], *event);
}

/* The fade may end within the cycle. Only these outputs can be cleared before the engine runs: any
   other may be the buffer of an input that it is connected to. */
static void silence_orphans(const Revision* leaving, AudioBuffers audio, uint32_t frames)
{
    for (uint32_t i = 0; leaving && i < engine_info(leaving->engine)->output_count; i++)
        if (leaving->orphaned[i])
            memset(audio.outputs[i], 0, frames * sizeof(float));
}

static const float* captured(const Revision* revision, AudioBuffers audio, uint32_t channel)
{
    const int output = revision ? revision->captured[channel] : -1;
    return output < 0 ? NULL : audio.outputs[output];
}

static void capture_block(const Playback* playback, const Block* block, bool may_wait)
{
    const Capture* capture = &playback->capture;
    const uint32_t frames = (uint32_t)block->frames;
    for (uint32_t i = 0; i < playback->channels.count; i++) {
        const float* buffer = captured(playback->playing, block->audio, i);
        playback->channels.buffers[i] =
            buffer ? buffer : captured(playback->leaving, block->former_audio, i);
    }
    /* What freewheels outruns any disk. */
    while (may_wait && !playback->stopping && !capture->has_room(capture->data, frames))
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    capture->write(capture->data, playback->channels.buffers, frames);
}

static void play(Playback* playback, const Cycle* cycle)
{
    Engine* engine = playback->playing->engine;
    const bool fading = engine_is_crossfading(engine);
    const uint64_t left = playback->stopping ? 0 : playback->frames_left;
    const Supply* supply = supply_of(playback);
    const SupplyBlock supplied =
        supply->play && left ? supply->play(supply->data, cycle->frames, cycle->freewheeling)
                             : (SupplyBlock){0};
    EventMerge merge = {.readers = {cycle->events_in, supplied.events}};
    EventWriter writers[] = {cycle->events_out, playback->outlet};
    const Block block = {
        .frames = left < cycle->frames ? (size_t)left : cycle->frames,
        .audio = buffers_of(playback, playback->playing, &supplied, cycle->frames),
        .former_audio = buffers_of(playback, playback->leaving, &supplied, cycle->frames),
        .events_in = supply_merge(&merge),
        .events_out = {write_to_both, writers},
    };
    silence_orphans(playback->leaving, block.former_audio, cycle->frames);
    playback->bad_midi += engine_process(engine, &block);
    if (block.frames < cycle->frames)
        engine_release_notes(engine, (uint32_t)block.frames, block.events_out);
    if (supply->play)
        count_quiet(playback, engine_info(engine), &block);
    for (uint32_t i = 0; i < engine_info(engine)->output_count; i++)
        memset(block.audio.outputs[i] + block.frames, 0,
               (cycle->frames - block.frames) * sizeof(float));
    if (playback->capture.write && block.frames)
        capture_block(playback, &block, cycle->freewheeling);
    playback->frames_left -= playback->frames_left == UINT64_MAX ? 0 : block.frames;
    playback->played_s += (double)block.frames / playback->rate_hz;
    playback->done = !left; /* a cycle late, so that the last frames have been heard */

    /* Likewise a cycle after the fade, so that the ports that go are left silent. */
    if (playback->leaving && !fading) {
        playback->leaving = NULL;
        playback->replacing = false;
    }
}

/* The time that is left stays the same. */
static void follow_rate(Playback* playback, const Cycle* cycle)
{
    const double rate_hz =
        cycle->rate_hz > 0 ? cycle->rate_hz : engine_info(playback->playing->engine)->rate_hz;
    if (rate_hz != playback->rate_hz && playback->frames_left != UINT64_MAX)
        playback->frames_left =
            (uint64_t)llround((double)playback->frames_left * rate_hz / playback->rate_hz);
    playback->rate_hz = rate_hz;
}

void playback_process(Playback* playback, const Cycle* cycle)
{
    const double start_s = clock_now_s();
    take_commands(playback, cycle->events_out);
    follow_rate(playback, cycle);
    play(playback, cycle);
    playback->period_frames = cycle->frames;
    playback->cycles++;
    if (!cycle->freewheeling && !playback->done && cycle->frames)
        load_add(&playback->load, clock_now_s() - start_s, cycle->frames / playback->rate_hz);
}

/* ---- The session's thread ---- */

bool playback_init(Playback* playback, const Backend* backend)
{
    playback->backend = backend;
    playback->commands = ring_new(COMMANDS, sizeof(Command));
    return playback->commands != NULL;
}

void playback_free(Playback* playback)
{
    ring_free(playback->commands);
    arena_free(&playback->channels.arena);
}

bool playback_is_settled(const Playback* playback)
{
    return playback->commands_taken == playback->commands_sent;
}

void playback_settle(Playback* playback)
{
    const Backend* backend = playback->backend;
    if (!backend->wait) {
        take_commands(playback, (EventWriter){0});
        return;
    }
    const double end_s = clock_now_s() + PATIENCE_S;
    while (!playback_is_settled(playback) && clock_now_s() < end_s && backend->wait(backend->data))
        continue;
}

/* The cycle that is under way may have missed it, the next ends the notes, and once a third has run
   the other clients have had their turn. */
void playback_stop(Playback* playback)
{
    const Backend* backend = playback->backend;
    const bool stopped = atomic_exchange(&playback->stopping, true);
    const uint64_t cycles = playback->cycles;
    const double end_s = clock_now_s() + PATIENCE_S;
    while (!stopped && cycles && playback->has_sent_midi && backend->wait &&
           playback->cycles < cycles + 3 && clock_now_s() < end_s && backend->wait(backend->data))
        continue;
}

bool playback_make_room(Playback* playback, Error* error)
{
    if (!ring_room(playback->commands))
        playback_settle(playback);
    return ring_room(playback->commands) || FAIL(error, "the audio server has stalled");
}

static void send(Playback* playback, Command command)
{
    ring_write(playback->commands, &command, 1);
    playback->commands_sent++;
}

void playback_send_revision(Playback* playback, Revision* revision)
{
    playback->replacing = playback->commands_sent > 0;
    playback->has_sent_midi |= engine_info(revision->engine)->sends_midi;
    send(playback, (Command){.kind = COMMAND_REVISION, .revision = revision});
}

bool playback_send(Playback* playback, Command command, Error* error)
{
    if (!playback_make_room(playback, error))
        return false;
    send(playback, command);
    return true;
}

bool playback_send_event(Playback* playback, Event event, Error* error)
{
    return playback_send(playback, (Command){.kind = COMMAND_EVENT, .event = event}, error);
}
