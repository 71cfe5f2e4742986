/* Computes samples. All of this is real-time safe, and wants denormals flushed by the caller. */
#ifndef BASIN_ENGINE_RUN_RENDER_H
#define BASIN_ENGINE_RUN_RENDER_H

#include "engine/run/feed.h"
#include "engine/run/runtime.h"

/* Computes up to performance_span() frames into the output rows, from `offset` in the inputs on.
   The inputs, or any one of them, may be NULL for silence. */
void render_block(Runtime* runtime, const float* const* inputs, size_t offset, uint32_t frames);

/* ---- The parts of a block, for those who spread them over threads ---- */

/* Checks the input rows, fills those of the time, the beat and the bar, and moves the time on. */
void render_sources(Runtime* runtime, uint32_t first, uint32_t frames);

/* This and feed_output() write only to what is their own, so different calls may run on different
   threads. */
void render_stage(const Runtime* runtime, const Stage* stage, uint32_t first_copy, uint32_t copies,
                  Span span);

#endif
