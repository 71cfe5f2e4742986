/* What events act on, and expressions read besides the signals: the controls, the keys, pitch
 * bend, the transport and the time. All but performance_init() and _free() is real-time safe. */
#ifndef BASIN_ENGINE_RUN_PERFORMANCE_H
#define BASIN_ENGINE_RUN_PERFORMANCE_H

#include "engine/run/event.h"
#include "engine/run/glide.h"
#include "engine/run/keyboard.h"
#include "engine/run/knobs.h"
#include "engine/run/voices.h"

#include <stdatomic.h>

typedef struct Control {
    const PatchControl* source;
    Glide glide;
    _Atomic double target; /* the glide's, for other threads */
    atomic_int cc;
    Warning* idle; /* if moving it has no effect */
} Control;

typedef struct Performance {
    Control* controls;
    uint32_t control_count;
    Knobs knobs;
    Keyboard keyboard;
    Glide bend, pressure;
    Voices* voices; /* for each of the graph's voicings */
    uint32_t voices_count;
    Transport transport;
    double rolling; /* the transport's, for expressions */
    double first_bpm;
    uint64_t frame; /* the next to be computed */
} Performance;

/* False if memory runs out. */
bool performance_init(Performance* performance, const Graph* graph, double bpm);
void performance_free(Performance* performance);

/* Back to time 0, with no key held, and each control where it was heading. */
void performance_rewind(Performance* performance);

/* The event takes effect from the next frame. What follows from it goes to `out`, with the event's
   own `frame`. Gives false for malformed MIDI, which is ignored. */
bool performance_apply(Performance* performance, const Event* event, EventWriter out);

/* False unless the event is a whole channel message. */
bool performance_read_midi(const Event* event, BasinMidi* message);

/* The most frames that the next block may have. */
uint32_t performance_span(const Performance* performance);

/* Around each block. The first fills the rows of all that glides. */
void performance_begin_block(Performance* performance, uint32_t frames);
void performance_end_block(Performance* performance);

#endif
