#include "session/signal_tap.h"

#include <stdlib.h>

#define RING_S 0.15

enum { LONGEST_PERIOD = 8192 };

SignalTap* signal_tap_new(const TapPoint* points, uint32_t count, double rate_hz)
{
    SignalTap* tap = calloc(1, sizeof *tap + count * sizeof tap->channels[0]);
    for (; tap && tap->count < count; tap->count++) {
        Ring* ring = ring_new((size_t)fmax(LONGEST_PERIOD, RING_S * rate_hz), sizeof(float));
        if (!ring) {
            signal_tap_free(tap);
            return NULL;
        }
        tap->channels[tap->count].point = points[tap->count];
        tap->channels[tap->count].ring = ring;
    }
    return tap;
}

void signal_tap_free(SignalTap* tap)
{
    for (uint32_t i = 0; i < tap->count; i++)
        ring_free(tap->channels[i].ring);
    free(tap);
}

void signal_tap_feed(SignalTap* tap, const Engine* engine, uint32_t frames)
{
    atomic_fetch_add_explicit(&tap->frames_run, frames, memory_order_relaxed);
    if (tap->paused || ring_room(tap->channels[tap->count - 1].ring) < frames)
        return;
    for (uint32_t i = 0; i < tap->count; i++) {
        const TapPoint point = tap->channels[i].point;
        ring_write(tap->channels[i].ring,
                   point.node == TAP_PATCH ? engine_output(engine, point.output)
                                           : engine_node_output(engine, point.node, point.output),
                   frames);
    }
}

size_t signal_tap_waiting(const SignalTap* tap)
{
    return ring_waiting(tap->channels[tap->count - 1].ring);
}

void signal_tap_read(SignalTap* tap, uint32_t channel, float* samples, size_t frames)
{
    ring_read(tap->channels[channel].ring, samples, frames);
}
