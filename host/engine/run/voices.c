#include "engine/run/voices.h"

#include <stdlib.h>

#define PATIENCE_S 0.05

bool voices_init(Voices* voices, const Voicing* voicing, double rate_hz)
{
    voices->list = calloc(voicing->count, sizeof *voices->list);
    if (!voices->list)
        return false;
    voices->voicing = voicing;
    voices->patience_frames = (uint64_t)((PATIENCE_S + voicing->echo_s) * rate_hz);
    for (uint32_t i = 0; i < voicing->count; i++) {
        glide_init(&voices->list[i].bend, 0, VOICES_GLIDE_S, rate_hz);
        glide_init(&voices->list[i].pressure, 0, VOICES_GLIDE_S, rate_hz);
    }
    return true;
}

void voices_free(Voices* voices)
{
    free(voices->list);
}

static Voice* end_of(const Voices* voices)
{
    return voices->list + voices->voicing->count;
}

/* One that is silent at first sleeps at the first chance. */
void voices_reset(Voices* voices)
{
    voices->channels = (Channels){0};
    voices->turn = 0;
    for (Voice* voice = voices->list; voice < end_of(voices); voice++) {
        *voice = (Voice){.note = MIDI_NOTE_A4,
                         .hz = midi_hz(MIDI_NOTE_A4),
                         .number = (double)(voice - voices->list),
                         .bend = voice->bend,
                         .pressure = voice->pressure,
                         .channel = -1,
                         .closed_at = UINT64_MAX,
                         .quiet_frames = voices->patience_frames};
        glide_jump(&voice->bend, 0);
        glide_jump(&voice->pressure, 0);
    }
}

void voices_continue(Voices* voices, const Voices* from)
{
    voices->channels = from->channels;
    voices->turn = from->turn;
    for (uint32_t i = 0; i < voices->voicing->count && i < from->voicing->count; i++) {
        Voice *voice = &voices->list[i], own = *voice;
        *voice = from->list[i];
        voice->bend = own.bend;
        voice->pressure = own.pressure;
        glide_continue(&voice->bend, &from->list[i].bend);
        glide_continue(&voice->pressure, &from->list[i].pressure);
        voice->asleep &= voices->voicing->may_sleep;
    }
}

/* ---- Keys ---- */

/* The voice that has this key or had it last; else the one that has been free for longest; else the
   oldest that only the pedal holds; else the oldest. */
static Voice* choose_voice(const Voices* voices, int channel, int note)
{
    Voice* best = voices->list;
    for (Voice* voice = voices->list; voice < end_of(voices); voice++) {
        if (voice->channel == channel && voice->note == note)
            return voice;
        if (voice->key != best->key ? voice->key < best->key : voice->turn < best->turn)
            best = voice;
    }
    return best;
}

static void close_gate(Voices* voices, Voice* voice, uint64_t frame)
{
    if (voice->gate != 0)
        voice->closed_at = frame;
    voice->gate = 0;
    voice->key = KEY_UP;
    voice->turn = ++voices->turn;
}

/* A gate that was open stays closed for a frame, so that each note has its rising edge. */
static void press(Voices* voices, BasinMidi message, uint64_t frame)
{
    const int channel = midi_channel(message);
    Voice* voice = choose_voice(voices, channel, message.bytes[1]);
    close_gate(voices, voice, frame);
    voice->gate = voice->closed_at != frame;
    voice->key = KEY_DOWN;
    voice->channel = channel;
    voice->note = message.bytes[1];
    voice->hz = midi_hz(voice->note);
    voice->velocity = message.bytes[2] / 127.0;
    voice->asleep = false;
    voice->quiet_frames = 0;
    glide_jump(&voice->bend, channels_bend(&voices->channels, channel));
    glide_jump(&voice->pressure, voices->channels.list[channel].pressure);
}

static void let_go(Voices* voices, Voice* voice, uint64_t frame)
{
    if (voice->key != KEY_UP && channels_pedal(&voices->channels, voice->channel))
        voice->key = KEY_PEDALLED;
    else if (voice->key != KEY_UP)
        close_gate(voices, voice, frame);
}

static void move(const Voice* voice, Glide* glide, double value, uint64_t frame)
{
    if (frame && !voice->asleep)
        glide_to(glide, value);
    else
        glide_jump(glide, value);
}

/* On an MPE keyboard, what a channel says after its key has gone up is meant for its next note. */
static void tell_voice(Voices* voices, Voice* voice, BasinMidi message, uint64_t frame)
{
    const int kind = midi_kind(message), channel = midi_channel(message);
    const int cc = midi_controller(message);
    const bool own = voice->channel == channel, own_key = own && voice->note == message.bytes[1];
    const bool follows = voice->key == KEY_DOWN || !channels_have_master(&voices->channels);
    if ((kind == MIDI_BEND && follows) || cc == CC_RESET)
        move(voice, &voice->bend, channels_bend(&voices->channels, voice->channel), frame);
    if (own && ((kind == MIDI_PRESSURE && follows) || cc == CC_RESET))
        move(voice, &voice->pressure, voices->channels.list[channel].pressure, frame);
    if (own_key && kind == MIDI_KEY_PRESSURE)
        move(voice, &voice->pressure, message.bytes[2] / 127.0, frame);
    if (own && cc == CC_ALL_SOUND_OFF && voice->key != KEY_UP)
        close_gate(voices, voice, frame);
    if ((own_key && kind == MIDI_NOTE_OFF) || (own && cc >= CC_ALL_NOTES_OFF) ||
        voice->key == KEY_PEDALLED)
        let_go(voices, voice, frame);
}

void voices_take_midi(Voices* voices, BasinMidi message, uint64_t frame)
{
    const int channel = midi_channel(message);
    channels_take_midi(&voices->channels, message);
    if (midi_kind(message) == MIDI_NOTE_ON) {
        press(voices, message, frame);
        return;
    }
    for (Voice* voice = voices->list; voice < end_of(voices); voice++)
        if (voice->channel == channel || (channel == 0 && channels_have_master(&voices->channels)))
            tell_voice(voices, voice, message, frame);
}

/* ---- Blocks ---- */

static bool is_opening(const Voice* voice)
{
    return voice->key != KEY_UP && voice->gate == 0;
}

uint32_t voices_span(const Voices* voices, uint64_t frame)
{
    const uint32_t past_grid = (uint32_t)(frame % VOICES_GRID);
    for (const Voice* voice = voices->list; voice < end_of(voices); voice++)
        if (is_opening(voice) || (voice->asleep && !past_grid))
            return 1;
    return VOICES_GRID - past_grid;
}

void voices_begin_block(Voices* voices, uint64_t frame, uint32_t frames)
{
    for (Voice* voice = voices->list; voice < end_of(voices); voice++) {
        voice->runs = !voice->asleep || frame % VOICES_GRID == 0;
        if (voice->runs) {
            glide_run(&voice->bend, frames);
            glide_run(&voice->pressure, frames);
        }
    }
}

void voices_end_block(Voices* voices, uint64_t frame)
{
    for (Voice* voice = voices->list; voice < end_of(voices); voice++) {
        voice->gate = voice->key != KEY_UP;
        if (voice->key != KEY_UP || voice->peak > (double)ENGINE_SILENCE) {
            voice->asleep = false;
            voice->quiet_frames = 0;
        }
        if (frame % VOICES_GRID)
            continue;
        voice->asleep =
            voices->voicing->may_sleep && voice->quiet_frames >= voices->patience_frames;
        voice->quiet_frames += VOICES_GRID;
        voice->peak = 0;
    }
}
