/* The bend, pressure and pedal of each MIDI channel. Real-time safe. Zeroed, all is at rest.
 *
 * As long as channel 1 has played no note, it is taken for the master channel of an MPE keyboard,
 * and its bend and pedal reach the notes of all channels. */
#ifndef BASIN_ENGINE_RUN_CHANNELS_H
#define BASIN_ENGINE_RUN_CHANNELS_H

#include "util/midi.h"

typedef struct Channels {
    struct ChannelState {
        double bend, pressure;
        bool pedal;
    } list[MIDI_CHANNELS];
    bool first_has_played;
} Channels;

void channels_take_midi(Channels* channels, BasinMidi message);

static inline bool channels_have_master(const Channels* channels)
{
    return !channels->first_has_played;
}

/* Each is for a note on that channel, from 0. A voice that has had no note yet is on -1. */
double channels_bend(const Channels* channels, int channel);
bool channels_pedal(const Channels* channels, int channel);

#endif
