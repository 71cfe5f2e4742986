/* A MIDI keyboard as one voice, which plays the latest key that is still down. Real-time safe. */
#ifndef BASIN_ENGINE_RUN_KEYBOARD_H
#define BASIN_ENGINE_RUN_KEYBOARD_H

#include <stdbool.h>
#include <stdint.h>

enum { KEYBOARD_KEYS = 128 };

typedef struct Keyboard {
    /* What expressions read. All but `gate` outlast the key, so that a sound can die away. */
    double note, hz, gate, velocity;

    struct {
        uint8_t note, velocity;
    } down[KEYBOARD_KEYS]; /* the latest is the last */
    uint32_t down_count;
    bool pedal;
} Keyboard;

/* No key down, and the note is the A of 440 Hz. */
void keyboard_reset(Keyboard* keyboard);

/* Notes and velocities go from 0 to 127. Velocity 0 lets go of the key. */
void keyboard_press(Keyboard* keyboard, uint8_t note, uint8_t velocity);
void keyboard_release_all(Keyboard* keyboard);
void keyboard_set_pedal(Keyboard* keyboard, bool down);

#endif
