/* Threads that take a stream of chunks through a graph of tasks. They lock and sleep, so this is
 * not for real time.
 *
 * Each task does the chunks in order, one at a time, and each chunk after the tasks that it waits
 * for. The first task is the source: all others wait for it. It starts a chunk only when all are
 * done with the one that was `slots` chunks earlier, whose memory can then be used again. */
#ifndef BASIN_OFFLINE_SCHEDULER_H
#define BASIN_OFFLINE_SCHEDULER_H

#include "util/error.h"

#include <stdatomic.h>
#include <stdint.h>

enum { SCHEDULER_MAX_TASKS = 256 };

typedef enum TaskResult {
    TASK_DONE,
    TASK_END, /* from the source: there is no such chunk */
    TASK_FAILED,
} TaskResult;

typedef struct TaskTurn {
    uint32_t task, slot, thread;
    const atomic_bool* failed; /* once another task has, this one may leave its work undone */
} TaskTurn;

typedef struct Schedule {
    uint32_t task_count, slots;
    uint32_t threads; /* with the caller's. If the system grants fewer, those do the work. */
    bool (*waits)[SCHEDULER_MAX_TASKS]; /* [a][b]: whether a waits for b, which is then below a */
    TaskResult (*run)(void* data, const TaskTurn* turn, Error* error);
    void* data;
} Schedule;

/* Returns when all chunks are done, or with the first failure. No thread is left running. */
bool scheduler_run(const Schedule* plan, Error* error);

#endif
