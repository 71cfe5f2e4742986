#include "engine/run/keyboard.h"

enum { ALL_KEYS = -1 };

void keyboard_reset(Keyboard* keyboard)
{
    *keyboard = (Keyboard){.note = MIDI_NOTE_A4, .hz = midi_hz(MIDI_NOTE_A4), .channel = -1};
}

/* Gives whether any was down. */
static bool lift(Keyboard* keyboard, int channel, int note)
{
    const uint32_t before = keyboard->down_count;
    keyboard->down_count = 0;
    for (const struct Key* key = keyboard->down; key < keyboard->down + before; key++)
        if (key->channel != channel || (note != ALL_KEYS && key->note != note))
            keyboard->down[keyboard->down_count++] = *key;
    return keyboard->down_count < before;
}

static void move_keys(Keyboard* keyboard, BasinMidi message)
{
    const int kind = midi_kind(message), channel = midi_channel(message);
    const int cc = midi_controller(message);
    if (kind == MIDI_NOTE_ON) {
        lift(keyboard, channel, message.bytes[1]);
        keyboard->down[keyboard->down_count++] =
            (struct Key){(uint8_t)channel, message.bytes[1], message.bytes[2]};
    } else if (kind == MIDI_NOTE_OFF || cc >= CC_ALL_NOTES_OFF) {
        keyboard->pedalled[channel] |=
            lift(keyboard, channel, kind == MIDI_NOTE_OFF ? message.bytes[1] : ALL_KEYS);
    } else if (cc == CC_ALL_SOUND_OFF) {
        lift(keyboard, channel, ALL_KEYS);
        keyboard->pedalled[channel] = false;
    }
}

static void sound_latest(Keyboard* keyboard)
{
    bool held = keyboard->down_count > 0;
    for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
        keyboard->pedalled[channel] &= channels_pedal(&keyboard->channels, channel);
        held |= keyboard->pedalled[channel];
    }
    keyboard->gate = held;
    if (!keyboard->down_count)
        return;
    const struct Key* key = &keyboard->down[keyboard->down_count - 1];
    if (key->channel != keyboard->channel || key->note != keyboard->note)
        keyboard->pressure = keyboard->channels.list[key->channel].pressure;
    keyboard->channel = key->channel;
    keyboard->note = key->note;
    keyboard->velocity = key->velocity / 127.0;
    keyboard->hz = midi_hz(keyboard->note);
}

/* Before the first note it follows any channel, so that a wheel can be a mere modulator. */
void keyboard_take_midi(Keyboard* keyboard, BasinMidi message)
{
    const int kind = midi_kind(message), channel = midi_channel(message);
    const bool resets = midi_controller(message) == CC_RESET;
    channels_take_midi(&keyboard->channels, message);
    move_keys(keyboard, message);
    sound_latest(keyboard);
    const int own = keyboard->channel < 0 ? channel : keyboard->channel;
    if (keyboard->channel >= 0 || kind == MIDI_BEND || resets)
        keyboard->bend = channels_bend(&keyboard->channels, own);
    if (channel == own && (kind == MIDI_PRESSURE || resets))
        keyboard->pressure = keyboard->channels.list[own].pressure;
    if (channel == own && kind == MIDI_KEY_PRESSURE && message.bytes[1] == keyboard->note)
        keyboard->pressure = message.bytes[2] / 127.0;
}
