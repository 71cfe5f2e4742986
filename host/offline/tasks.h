/* Cuts an engine's graph into tasks for a scheduler: reading, then the stages and outputs of each
 * channel, then writing. A graph with more parts than a scheduler has tasks gets several in each.
 */
#ifndef BASIN_OFFLINE_TASKS_H
#define BASIN_OFFLINE_TASKS_H

#include "engine/build/graph.h"
#include "offline/scheduler.h"

/* A stage, or with NULL one of the patch's outputs. */
typedef struct Part {
    const Stage* stage;
    uint32_t index; /* of the stage or the output */
    uint32_t level; /* above that of all that it reads */
    bool shared;    /* there is one copy for all channels */
} Part;

/* Runs its parts in order, for some of the copies. */
typedef struct Task {
    const Part* parts;
    uint32_t part_count, first_copy, copy_count;
} Task;

typedef struct Tasks {
    Task
        list[SCHEDULER_MAX_TASKS]; /* the first and the last, which read and write, have no parts */
    uint32_t count;
    bool waits[SCHEDULER_MAX_TASKS][SCHEDULER_MAX_TASKS];
} Tasks;

/* They live in `arena`. NULL if memory runs out. */
Tasks* tasks_plan(Arena* arena, const Graph* graph, uint32_t threads);

#endif
