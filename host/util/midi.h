/* The numbers of MIDI 1.0. */
#ifndef BASIN_UTIL_MIDI_H
#define BASIN_UTIL_MIDI_H

#include <basin/ext/events.h>

#include <math.h>

enum {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_KEY_PRESSURE = 0xa0,
    MIDI_CONTROLLER = 0xb0,
    MIDI_PRESSURE = 0xd0,
    MIDI_BEND = 0xe0,
    MIDI_SYSTEM = 0xf0,

    MIDI_CHANNELS = 16,
    MIDI_KEYS = 128,
    MIDI_NOTE_A4 = 69,
    MIDI_BEND_CENTRE = 8192,

    CC_BANK = 0,
    CC_DATA = 6,
    CC_BALANCE = 8,
    CC_PAN = 10,
    CC_FINE = 32, /* this much higher, a controller has the lower 7 of 14 bits */
    CC_PEDAL = 64,
    CC_DATA_UP = 96,
    CC_DATA_DOWN = 97,
    CC_NRPN_FINE = 98,
    CC_RPN_FINE = 100,
    CC_RPN_COARSE = 101,
    CC_ALL_SOUND_OFF = 120, /* from here on they are channel modes, and no knobs */
    CC_RESET = 121,
    CC_ALL_NOTES_OFF = 123,

    /* Not MIDI's: from here on, a knob's number stands for a non-registered parameter. */
    CC_NRPN = 128,
    MIDI_PARAMETERS = 16384,
};

static inline BasinMidi midi_message(int kind, int channel, int first, int second)
{
    return (BasinMidi){{(uint8_t)(kind | channel), (uint8_t)first, (uint8_t)second}};
}

/* A note-on without velocity is a note-off. */
static inline int midi_kind(BasinMidi message)
{
    const int kind = message.bytes[0] & 0xf0;
    return kind == MIDI_NOTE_ON && !message.bytes[2] ? MIDI_NOTE_OFF : kind;
}

static inline int midi_channel(BasinMidi message)
{
    return message.bytes[0] & 0x0f;
}

/* Its number, or -1 for another kind of message. */
static inline int midi_controller(BasinMidi message)
{
    return midi_kind(message) == MIDI_CONTROLLER ? message.bytes[1] : -1;
}

/* From -1 to 1. */
static inline double midi_bend(BasinMidi message)
{
    const double bend = (message.bytes[2] << 7 | message.bytes[1]) - MIDI_BEND_CENTRE;
    return bend / (bend < 0 ? MIDI_BEND_CENTRE : MIDI_BEND_CENTRE - 1);
}

static inline double midi_hz(double note)
{
    return 440 * exp2((note - MIDI_NOTE_A4) / 12);
}

#endif
