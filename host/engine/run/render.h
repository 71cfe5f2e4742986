/* Computes samples. All of this is real-time safe, and wants denormals flushed by the caller. */
#ifndef BASIN_ENGINE_RUN_RENDER_H
#define BASIN_ENGINE_RUN_RENDER_H

#include "engine/run/runtime.h"

/* Computes up to performance_span() frames into the output rows, from `offset` in the inputs on.
   The inputs, or any one of them, may be NULL for silence. */
void render_block(Runtime* runtime, const float* const* inputs, size_t offset, uint32_t frames);

/* ---- The three parts of a block, for those who spread them over threads ---- */

/* Some frames of the rows, and the scratch of the thread that computes them. */
typedef struct Span {
    uint32_t first, frames;
    double* scratch;
    bool profiled;
} Span;

/* Checks the input rows, fills those of the time, the beat and the bar, and moves the time on. */
void render_sources(Runtime* runtime, uint32_t first, uint32_t frames);

/* These take up to ENGINE_BLOCK_FRAMES. Each writes only to what is its own, so different ones may
   run on different threads. */
void render_stage(const Runtime* runtime, const Stage* stage, uint32_t copy, Span span);
void render_output(const Feed* feed, Span span);

#endif
