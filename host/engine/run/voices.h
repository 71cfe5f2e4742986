/* Deals the keys of a MIDI keyboard out to voices, and lets the silent ones sleep.
 *
 * A voice sleeps once its gate is closed and it has given nothing for a while. It then runs for one
 * frame in every VOICES_GRID, which shows if something else makes it sound. All of that happens at
 * fixed frames, so that the size of the blocks changes nothing.
 *
 * All but voices_init() and voices_free() is real-time safe. `frame` is the next to be computed. */
#ifndef BASIN_ENGINE_RUN_VOICES_H
#define BASIN_ENGINE_RUN_VOICES_H

#include "engine/build/graph.h"
#include "engine/run/channels.h"
#include "engine/run/glide.h"

enum { VOICES_GRID = 256 };

#define VOICES_GLIDE_S 0.005 /* of bend and pressure */

typedef enum KeyStage { KEY_UP, KEY_PEDALLED, KEY_DOWN } KeyStage;

typedef struct Voice {
    /* What expressions read. */
    double note, hz, gate, velocity, number;
    Glide bend, pressure;

    KeyStage key;
    int channel;
    uint64_t turn;      /* at which its key last went down or up */
    uint64_t closed_at; /* the frame at which its gate last closed */

    bool asleep, runs;
    double peak; /* of all that it has given since the last point of the grid */
    uint64_t quiet_frames;
} Voice;

typedef struct Voices {
    const Voicing* voicing;
    Voice* list;
    Channels channels;
    uint64_t turn, patience_frames;
} Voices;

/* False if memory runs out. */
bool voices_init(Voices* voices, const Voicing* voicing, double rate_hz);
void voices_free(Voices* voices);

void voices_reset(Voices* voices);

/* Carries on with the keys of `from`, as far as there are voices for them. */
void voices_continue(Voices* voices, const Voices* from);

void voices_take_midi(Voices* voices, BasinMidi message, uint64_t frame);

/* The most frames that the next block may have. */
uint32_t voices_span(const Voices* voices, uint64_t frame);

/* Around each block. */
void voices_begin_block(Voices* voices, uint64_t frame, uint32_t frames);
void voices_end_block(Voices* voices, uint64_t frame);

#endif
