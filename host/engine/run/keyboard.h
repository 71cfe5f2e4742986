/* A MIDI keyboard as one voice, which plays the latest key that is still down. Real-time safe. */
#ifndef BASIN_ENGINE_RUN_KEYBOARD_H
#define BASIN_ENGINE_RUN_KEYBOARD_H

#include "engine/run/channels.h"

typedef struct Keyboard {
    /* What expressions read, the last two through a glide. All but `gate` outlast the key, so that
       a sound can die away. */
    double note, hz, gate, velocity, bend, pressure;

    Channels channels;
    int channel; /* of the note, or -1 before the first */
    struct Key {
        uint8_t channel, note, velocity;
    } down[MIDI_CHANNELS * MIDI_KEYS]; /* the latest is the last */
    uint32_t down_count;
    bool pedalled[MIDI_CHANNELS]; /* the pedal holds a note there */
} Keyboard;

/* No key down, and the note is the A of 440 Hz. */
void keyboard_reset(Keyboard* keyboard);

void keyboard_take_midi(Keyboard* keyboard, BasinMidi message);

#endif
