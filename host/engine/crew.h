/* Threads that take a stream of chunks through a graph of tasks. They lock and sleep, so this is
 * not for real time.
 *
 * Each task does the chunks in order, one at a time, and each chunk after the tasks that it waits
 * for. The first task is the source: all others wait for it. It starts a chunk only when all are
 * done with the one that was `slots` chunks earlier, whose memory can then be used again. */
#ifndef BASIN_ENGINE_CREW_H
#define BASIN_ENGINE_CREW_H

#include "util/error.h"

#include <stdatomic.h>
#include <stdint.h>

enum { CREW_MAX_TASKS = 256 };

typedef enum CrewResult {
    CREW_DONE,
    CREW_END, /* from the source: there is no such chunk */
    CREW_FAILED,
} CrewResult;

typedef struct CrewTurn {
    uint32_t task, slot, thread;
    const atomic_bool* failed; /* once another task has, this one may leave its work undone */
} CrewTurn;

typedef struct CrewPlan {
    uint32_t task_count, slots;
    uint32_t threads; /* with the caller's. If the system grants fewer, those do the work. */
    bool (*waits)[CREW_MAX_TASKS]; /* [a][b]: whether a waits for b, which is then below a */
    CrewResult (*run)(void* data, const CrewTurn* turn, Error* error);
    void* data;
} CrewPlan;

/* Returns when all chunks are done, or with the first failure. No thread is left running. */
bool crew_run(const CrewPlan* plan, Error* error);

/* How many cores the process may use. */
uint32_t crew_core_count(void);

#endif
