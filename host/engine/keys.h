/* A MIDI keyboard as one voice, which plays the latest key that is still down. Real-time safe. */
#ifndef BASIN_ENGINE_KEYS_H
#define BASIN_ENGINE_KEYS_H

#include <stdbool.h>
#include <stdint.h>

enum { KEYS_COUNT = 128 };

typedef struct Keys {
    /* What expressions read. All but `gate` outlast the key, so that a sound can die away. */
    double note, hz, gate, velocity;

    struct {
        uint8_t note, velocity;
    } down[KEYS_COUNT]; /* the latest is the last */
    uint32_t down_count;
    bool pedal;
} Keys;

/* No key down, and the note is the A of 440 Hz. */
void keys_reset(Keys* keys);

/* Notes and velocities go from 0 to 127. Velocity 0 lets go of the key. */
void keys_press(Keys* keys, uint8_t note, uint8_t velocity);
void keys_release_all(Keys* keys);
void keys_set_pedal(Keys* keys, bool down);

#endif
