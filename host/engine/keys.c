#include "engine/keys.h"

#include <math.h>

enum { NOTE_A4 = 69 };
#define A4_HZ 440.0

void keys_reset(Keys* keys)
{
    *keys = (Keys){.note = NOTE_A4, .hz = A4_HZ};
}

static void sound_latest(Keys* keys)
{
    if (!keys->down_count) {
        keys->gate = keys->pedal ? keys->gate : 0;
        return;
    }
    keys->gate = 1;
    keys->note = keys->down[keys->down_count - 1].note;
    keys->velocity = keys->down[keys->down_count - 1].velocity / 127.0;
    keys->hz = A4_HZ * exp2((keys->note - NOTE_A4) / 12);
}

void keys_press(Keys* keys, uint8_t note, uint8_t velocity)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < keys->down_count; i++)
        if (keys->down[i].note != note)
            keys->down[count++] = keys->down[i];
    if (velocity) {
        keys->down[count].note = note;
        keys->down[count++].velocity = velocity;
    }
    keys->down_count = count;
    sound_latest(keys);
}

void keys_release_all(Keys* keys)
{
    keys->down_count = 0;
    keys_set_pedal(keys, false);
}

void keys_set_pedal(Keys* keys, bool down)
{
    keys->pedal = down;
    sound_latest(keys);
}
