/* What goes through an LV2 plugin's atom ports: MIDI both ways, and the place in the song.
 * All but sequences_init() is real-time safe. */
#ifndef BASIN_LV2_NODE_SEQUENCES_H
#define BASIN_LV2_NODE_SEQUENCES_H

#include "lv2/node/features.h"
#include "lv2/node/ports.h"

#include <lv2/atom/forge.h>

enum { SEQUENCES_QUEUE = 4096 };

typedef struct MidiQueue {
    struct {
        uint64_t frame; /* from which it is due */
        BasinMidi message;
    } items[SEQUENCES_QUEUE];
    uint64_t put, taken;
} MidiQueue;

typedef struct Sequences {
    const Ports* ports;
    const Port* midi_in; /* or NULL */
    double rate_hz;
    LV2_Atom_Forge forge;
    LV2_URID midi, position, speed, frame, bpm, beat, bar, bar_beat, beat_unit, beats_per_bar;

    MidiQueue in, out;
    bool overflowed;
    BasinPosition song;
    uint64_t song_frame; /* at which that held */
    bool song_known, song_is_news;
} Sequences;

void sequences_init(Sequences* self, const Ports* ports, Features* features, double rate_hz);

/* Forgets all that was to come. */
void sequences_reset(Sequences* self);

/* Frames count from the reset. */
void sequences_put_midi(Sequences* self, uint64_t frame, BasinMidi message);
void sequences_put_position(Sequences* self, uint64_t frame, const BasinPosition* position);

/* Around the plugin's `run` for `frames` from `first` on. What it gives is due `lag` frames later.
 */
void sequences_fill(Sequences* self, uint64_t first, uint32_t frames);
void sequences_collect(Sequences* self, uint64_t first, uint32_t lag);

/* A sample of the node's output of MIDI. */
float sequences_take_midi(Sequences* self, uint64_t frame);

#endif
