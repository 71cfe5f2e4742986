/* The beat at each frame, from positions that are coarse and come now and then. Real-time safe. */
#ifndef BASIN_ENGINE_RUN_TRANSPORT_H
#define BASIN_ENGINE_RUN_TRANSPORT_H

#include <stdbool.h>
#include <stdint.h>

/* As JACK or a DAW reports it. */
typedef struct TransportPosition {
    double bpm;
    double beat;       /* at the next frame, from 0 */
    double resolution; /* `beat` may be rounded down by this much */
    bool rolling;
} TransportPosition;

/* It rolls at `bpm` from `beat` at `frame`, and on top of that makes up `owed` beats. */
typedef struct Transport {
    double rate_hz, bpm, beat, owed;
    uint64_t frame;
    bool rolling;
} Transport;

double transport_beat(const Transport* transport, uint64_t frame);
void transport_follow(Transport* transport, const TransportPosition* report, uint64_t frame);

#endif
