/* The beat at each frame, from positions that are coarse and come now and then. Real-time safe. */
#ifndef BASIN_ENGINE_RUN_TRANSPORT_H
#define BASIN_ENGINE_RUN_TRANSPORT_H

#include <stdbool.h>
#include <stdint.h>

/* Bars of `bar_beats`, one of which would be number 0 at the beat `origin`. Zeroed, it is 4/4. */
typedef struct Metre {
    double bar_beats, origin;
} Metre;

static inline double metre_bar_beats(Metre metre)
{
    return metre.bar_beats > 0 ? metre.bar_beats : 4;
}

static inline double metre_bar(Metre metre, double beat)
{
    return (beat - metre.origin) / metre_bar_beats(metre);
}

/* As JACK or a DAW reports it. */
typedef struct TransportPosition {
    double bpm;
    double beat;       /* in quarter notes from 0, at the next frame */
    double resolution; /* `beat` may be rounded down by this much */
    double speed;      /* 1 while it rolls, 0 while it stands, and below 0 backwards */
    Metre metre;
} TransportPosition;

/* It rolls at `bpm` times `speed` from `beat` at `frame`, and on top of that makes up `owed` beats.
 */
typedef struct Transport {
    double rate_hz, bpm, speed, beat, owed;
    uint64_t frame;
    Metre metre;
} Transport;

double transport_beat(const Transport* transport, uint64_t frame);
void transport_follow(Transport* transport, const TransportPosition* report, uint64_t frame);

#endif
