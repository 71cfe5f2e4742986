/* What a player does to a running engine: controls, MIDI and the song. While an engine fades in,
 * the one that it replaces is played too. Everything here is real-time safe. */
#include "engine/graph.h"

enum {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_CONTROLLER = 0xb0,
    MIDI_PROGRAM = 0xc0,
    MIDI_PRESSURE = 0xd0,
    MIDI_BEND = 0xe0,
    MIDI_SYSTEM = 0xf0,

    CC_PEDAL = 64,
    CC_ALL_SOUND_OFF = 120, /* from here on they are channel modes, and no knobs */
    CC_RESET = 121,
    CC_ALL_NOTES_OFF = 123,

    BEND_CENTRE = 8192,
};

static void move(const Engine* engine, Glide* glide, double value)
{
    if (engine->frame)
        glide_to(glide, value);
    else
        glide_jump(glide, value);
}

void engine_set_control(Engine* engine, uint32_t index, double value)
{
    Control* control = &engine->controls[index];
    if (!isfinite(value))
        return;
    value = fmin(fmax(value, control->source->min), control->source->max);
    move(engine, &control->glide, value);
    atomic_store_explicit(&control->target, value, memory_order_relaxed);
    if (engine->fade_frames_left && control->former)
        engine_set_control(engine->former, (uint32_t)(control->former - engine->former->controls),
                           value);
}

double engine_control(const Engine* engine, uint32_t index)
{
    return atomic_load_explicit(&engine->controls[index].target, memory_order_relaxed);
}

void engine_bind_control(Engine* engine, uint32_t index, int cc)
{
    for (uint32_t i = 0; cc == ENGINE_CC_NEXT && i < engine->info.control_count; i++)
        if (engine->controls[i].cc == ENGINE_CC_NEXT)
            engine->controls[i].cc = ENGINE_CC_NONE;
    engine->controls[index].cc = cc;
}

int engine_control_cc(const Engine* engine, uint32_t index)
{
    return engine->controls[index].cc;
}

/* A controller that is learnt leaves the controls that it had. */
static void learn(Engine* engine, int cc)
{
    Control* const end = engine->controls + engine->info.control_count;
    Control* learner = engine->controls;
    while (learner < end && learner->cc != ENGINE_CC_NEXT)
        learner++;
    if (learner == end)
        return;
    for (Control* control = engine->controls; control < end; control++)
        if (control->cc == cc)
            control->cc = ENGINE_CC_NONE;
    learner->cc = cc;
}

static void turn_knob(Engine* engine, int cc, double share)
{
    if (cc < CC_ALL_SOUND_OFF)
        learn(engine, cc);
    for (uint32_t i = 0; i < engine->info.control_count; i++) {
        if (engine->controls[i].cc != cc)
            continue;
        double low = 0, high = 0;
        patch_control_span(engine->controls[i].source, &low, &high);
        engine_set_control(engine, i, (1 - share) * low + share * high);
    }
}

static void play_keys(Engine* engine, int kind, uint8_t first, uint8_t second)
{
    if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF) {
        keys_press(&engine->keys, first, kind == MIDI_NOTE_ON ? second : 0);
    } else if (kind == MIDI_BEND) {
        const double bend = (second << 7 | first) - BEND_CENTRE;
        move(engine, &engine->bend, bend / (bend < 0 ? BEND_CENTRE : BEND_CENTRE - 1));
    } else if (kind == MIDI_CONTROLLER && first == CC_PEDAL) {
        keys_set_pedal(&engine->keys, second >= 64);
    } else if (kind == MIDI_CONTROLLER && first == CC_RESET) {
        keys_set_pedal(&engine->keys, false);
        move(engine, &engine->bend, 0);
    } else if (kind == MIDI_CONTROLLER &&
               (first == CC_ALL_SOUND_OFF || first >= CC_ALL_NOTES_OFF)) {
        keys_release_all(&engine->keys);
    }
}

bool engine_midi(Engine* engine, const uint8_t* bytes, size_t size)
{
    if (!size || bytes[0] < MIDI_NOTE_OFF)
        return false;
    const int kind = bytes[0] & 0xf0;
    if (kind == MIDI_SYSTEM)
        return true;
    const size_t length = kind == MIDI_PROGRAM || kind == MIDI_PRESSURE ? 2 : 3;
    if (size != length || bytes[1] > 127 || bytes[length - 1] > 127)
        return false;
    play_keys(engine, kind, bytes[1], bytes[length - 1]);
    if (engine->fade_frames_left)
        play_keys(engine->former, kind, bytes[1], bytes[length - 1]);
    if (kind == MIDI_CONTROLLER)
        turn_knob(engine, bytes[1], bytes[2] / 127.0);
    return true;
}

void engine_set_song(Engine* engine, const EngineSong* song)
{
    song_follow(&engine->song, song, engine->frame);
    if (engine->fade_frames_left)
        song_follow(&engine->former->song, song, engine->former->frame);
}
