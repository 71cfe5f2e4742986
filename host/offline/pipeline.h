/* Runs an engine over a whole stream, on several threads and in bounded memory. Channels and nodes
 * that do not read each other run side by side; those that do, and reading and writing, overlap on
 * successive chunks. The samples are those of engine_run(), whose code computes them. */
#ifndef BASIN_OFFLINE_PIPELINE_H
#define BASIN_OFFLINE_PIPELINE_H

#include "engine/engine.h"

typedef struct Pipeline {
    uint32_t block; /* frames for each call of a plugin, at most */
    uint32_t jobs;  /* threads, with the caller's */

    /* Any of the threads may call these. Each gets the chunks in order and one at a time, but the
       two may overlap. `read` fills a buffer for each input with `*frames` frames, or lowers that
       number: to 0 at the end. */
    bool (*read)(void* data, float* const* inputs, size_t* frames, Error* error);
    bool (*write)(void* data, float* const* outputs, size_t frames, Error* error);
    void* data;
} Pipeline;

/* The engine must not have run yet, and afterwards is good only for its warnings. Its controls
   stand still, and its hook is not called. */
bool pipeline_run(Engine* engine, const Pipeline* pipeline, Error* error);

#endif
