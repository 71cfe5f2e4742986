/* Carries some outputs of an engine, or of its nodes, from the audio thread to one reader. */
#ifndef BASIN_SESSION_SIGNAL_TAP_H
#define BASIN_SESSION_SIGNAL_TAP_H

#include "engine/engine.h"
#include "util/ring.h"

#include <stdatomic.h>

#define TAP_PATCH UINT32_MAX

typedef struct TapPoint {
    uint32_t node; /* or TAP_PATCH */
    uint32_t output;
} TapPoint;

typedef struct SignalTap {
    struct SignalTap* next;
    uint32_t count;
    atomic_bool paused;       /* by the reader */
    atomic_size_t frames_run; /* including those that found no room */
    /* Both threads go through these in order, so the last has the least room and the least waiting.
     */
    struct {
        TapPoint point;
        Ring* ring;
    } channels[];
} SignalTap;

/* For the reader, who reads that many frames of every channel, in their order. It holds 0.15 s. */
size_t signal_tap_waiting(const SignalTap* tap);
void signal_tap_read(SignalTap* tap, uint32_t channel, float* samples, size_t frames);

/* For taps.c. `count` is at least 1. */
SignalTap* signal_tap_new(const TapPoint* points, uint32_t count, double rate_hz);
void signal_tap_free(SignalTap* tap);

/* [audio] From the engine's hook. */
void signal_tap_feed(SignalTap* tap, const Engine* engine, uint32_t frames);

#endif
