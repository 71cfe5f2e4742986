#include "engine/run/keyboard.h"

#include "util/midi.h"

void keyboard_reset(Keyboard* keyboard)
{
    *keyboard = (Keyboard){.note = MIDI_NOTE_A4, .hz = midi_hz(MIDI_NOTE_A4)};
}

static void sound_latest(Keyboard* keyboard)
{
    if (!keyboard->down_count) {
        keyboard->gate = keyboard->pedal ? keyboard->gate : 0;
        return;
    }
    keyboard->gate = 1;
    keyboard->note = keyboard->down[keyboard->down_count - 1].note;
    keyboard->velocity = keyboard->down[keyboard->down_count - 1].velocity / 127.0;
    keyboard->hz = midi_hz(keyboard->note);
}

void keyboard_press(Keyboard* keyboard, uint8_t note, uint8_t velocity)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < keyboard->down_count; i++)
        if (keyboard->down[i].note != note)
            keyboard->down[count++] = keyboard->down[i];
    if (velocity) {
        keyboard->down[count].note = note;
        keyboard->down[count++].velocity = velocity;
    }
    keyboard->down_count = count;
    sound_latest(keyboard);
}

void keyboard_release_all(Keyboard* keyboard)
{
    keyboard->down_count = 0;
    keyboard_set_pedal(keyboard, false);
}

void keyboard_set_pedal(Keyboard* keyboard, bool down)
{
    keyboard->pedal = down;
    sound_latest(keyboard);
}
