/* Hands what arrives on the atom port to the engine: MIDI, and the host's place in the song.
 * All but events_start() is real-time safe. */
#ifndef BASIN_LV2_EVENTS_H
#define BASIN_LV2_EVENTS_H

#include "engine/engine.h"

#include <lv2/atom/forge.h>

typedef struct Events {
    bool mapped;          /* without urid:map no event can be understood */
    LV2_Atom_Forge types; /* only for its URIDs */
    LV2_URID midi, position, bpm, speed, beat, bar, bar_beat, beats_per_bar, frame;

    /* A host may say only what has changed, so the rest is kept. */
    EngineSong song;
    double bar_beats;
    uint64_t song_frame; /* at which `song` held */
} Events;

/* `map` may be NULL. */
void events_start(Events* events, LV2_URID_Map* map);

/* Forgets the song. */
void events_reset(Events* events);

/* The sequence in a port's buffer, or NULL if there is none to read. */
const LV2_Atom_Sequence* events_in(const Events* events, const void* buffer);

/* `frame` counts from the latest reset. */
void events_play(Events* events, Engine* engine, const LV2_Atom* event, uint64_t frame);

#endif
