/* What events act on, and expressions read besides the signals: the controls, the keyboard, pitch
 * bend, the transport and the time. All but performance_init() and _free() is real-time safe. */
#ifndef BASIN_ENGINE_RUN_PERFORMANCE_H
#define BASIN_ENGINE_RUN_PERFORMANCE_H

#include "engine/run/event.h"
#include "engine/run/glide.h"
#include "engine/run/keyboard.h"

#include <stdatomic.h>

typedef struct Control {
    const PatchControl* source;
    Glide glide;
    _Atomic double target; /* the glide's, for other threads */
    atomic_int cc;
} Control;

typedef struct Performance {
    Control* controls;
    uint32_t control_count;
    Keyboard keyboard;
    Glide bend;
    Transport transport;
    double first_bpm;
    uint64_t frame; /* the next to be computed */
} Performance;

/* False if memory runs out. */
bool performance_init(Performance* performance, const EngineInfo* info, double bpm);
void performance_free(Performance* performance);

/* Back to time 0, with no key held, and each control where it was heading. */
void performance_rewind(Performance* performance);

/* The event takes effect from the next frame. What follows from it goes to `out`, with the event's
   own `frame`. Gives false for malformed MIDI, which is ignored. */
bool performance_apply(Performance* performance, const Event* event, EventWriter out);

/* Fills the rows of the controls and the bend. */
void performance_glide(Performance* performance, uint32_t frames);

#endif
