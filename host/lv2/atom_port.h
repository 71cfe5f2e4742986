/* Reads what arrives on the atom port as events: MIDI, and the host's place in the song.
 * All but atom_port_init() is real-time safe. */
#ifndef BASIN_LV2_ATOM_PORT_H
#define BASIN_LV2_ATOM_PORT_H

#include "engine/run/event.h"
#include "engine/run/metre_map.h"

#include <lv2/atom/forge.h>

typedef struct AtomPort {
    double rate_hz;
    bool mapped;          /* without urid:map no event can be understood */
    LV2_Atom_Forge types; /* only for its URIDs */
    LV2_URID midi, position, bpm, speed, beat, bar, bar_beat, beats_per_bar, beat_unit, frame;

    /* A host may say only what has changed, so the rest is kept. */
    TransportPosition transport;
    double units_per_minute, bar_units, unit_beats; /* a unit is the metre's own beat */
    double beat_origin; /* what is added to time:beat, since the unit has changed */
    bool told;
    MetreMap metres;
    uint64_t transport_frame; /* at which `transport` held */

    /* The present block. */
    uint64_t first_frame;
    uint32_t frames, read_frame;
    const LV2_Atom_Sequence* sequence; /* or NULL */
    const LV2_Atom_Event* next;
} AtomPort;

/* `map` may be NULL. */
void atom_port_init(AtomPort* port, LV2_URID_Map* map, double rate_hz);

/* Forgets the place in the song, and counts frames from 0. */
void atom_port_reset(AtomPort* port);

/* For each block. `buffer` is what the host has connected, or NULL. */
void atom_port_begin(AtomPort* port, const void* buffer, uint32_t frames);

/* False after the block's last event. */
bool atom_port_read(AtomPort* port, Event* event);

#endif
