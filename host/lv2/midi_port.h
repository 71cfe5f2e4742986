/* Writes the engine's MIDI to the atom port `midi_out`. All but midi_port_init() is real-time safe.
 */
#ifndef BASIN_LV2_MIDI_PORT_H
#define BASIN_LV2_MIDI_PORT_H

#include "engine/run/event.h"
#include "util/midi.h"

#include <lv2/atom/forge.h>

typedef struct MidiPort {
    bool mapped, open;
    LV2_Atom_Forge forge;
    LV2_Atom_Forge_Frame sequence;
    LV2_URID midi;

    /* The ends of notes that came between two blocks, or found no room. The next block has them. */
    bool owed[MIDI_CHANNELS][MIDI_KEYS], owes;
} MidiPort;

/* `map` may be NULL. */
void midi_port_init(MidiPort* port, LV2_URID_Map* map);

/* Around each block. `buffer` is what the host has connected, or NULL. */
void midi_port_begin(MidiPort* port, void* buffer);
void midi_port_end(MidiPort* port);

EventWriter midi_port_writer(MidiPort* port);

#endif
