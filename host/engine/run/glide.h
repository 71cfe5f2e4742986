/* A value that goes to its target without a step or a corner, and never past it: two equal
 * one-pole lags in a row. All of this is real-time safe. */
#ifndef BASIN_ENGINE_RUN_GLIDE_H
#define BASIN_ENGINE_RUN_GLIDE_H

#include "engine/build/info.h"

typedef struct Glide {
    double rate;            /* of each lag, per frame */
    uint32_t frames;        /* after which what is left of a step is dropped */
    double target, between; /* what goes into the first lag and the second */
    double value;
    uint32_t frames_left;
    bool steady; /* over the latest block; then only row[0] is written */
    double row[ENGINE_BLOCK_FRAMES];
} Glide;

/* It covers 99% of a step in `time_s`. With 0 it jumps. */
void glide_init(Glide* glide, double value, double time_s, double rate_hz);

void glide_jump(Glide* glide, double value);
void glide_to(Glide* glide, double target);

/* Carries on from where `from` is, at its own pace. */
void glide_continue(Glide* glide, const Glide* from);

/* Fills `row`. */
void glide_run(Glide* glide, uint32_t frames);

#endif
