/* Computes what a link carries: into a node's input, or an output of the patch. Real-time safe. */
#ifndef BASIN_ENGINE_RUN_FEED_H
#define BASIN_ENGINE_RUN_FEED_H

#include "engine/run/buffers.h"

#include <float.h>
#include <string.h>

/* Up to ENGINE_BLOCK_FRAMES of the rows, and the scratch of the thread that computes them. */
typedef struct Span {
    uint32_t first, frames;
    double* scratch;
    bool profiled;
} Span;

/* The samples go into the feed's buffer from `at` on, which is where the span lies in its block. */
BasinInput feed_input(Feed* feed, uint32_t at, Span span);

void feed_output(const Feed* feed, Span span);

/* A parameter that is infinite goes to the end of its range, and all else to the default. */
static inline float link_sample(const Link* link, double value)
{
    if (fabs(value) <= (double)FLT_MAX)
        return (float)value;
    warning_raise(link->not_finite);
    if (!link->port)
        return 0;
    const bool bounded = !isnan(value) && link->port->min < link->port->max;
    return (float)(bounded ? basin_clamp(link->port, value) : link->port->fallback);
}

/* A NaN must not reach a plugin's state, where it would stay for good. */
static inline void keep_finite(float* samples, uint32_t frames, Warning* warning)
{
    int bad = 0;
    for (uint32_t i = 0; i < frames; i++)
        bad |= !(fabsf(samples[i]) <= FLT_MAX);
    if (!bad)
        return;
    warning_raise(warning);
    for (uint32_t i = 0; i < frames; i++)
        if (!isfinite(samples[i]))
            samples[i] = 0;
}

/* Bit for bit: 0 is not -0. */
static inline bool same_samples(const void* a, const void* b, size_t frames)
{
    return memcmp(a, b, frames * sizeof(float)) == 0;
}

#endif
