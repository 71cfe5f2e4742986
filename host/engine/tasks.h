/* Cuts an engine's graph into tasks for a crew: reading, then the stages and outputs of each
 * channel, then writing. A graph with more parts than a crew has tasks gets several in each. */
#ifndef BASIN_ENGINE_TASKS_H
#define BASIN_ENGINE_TASKS_H

#include "engine/crew.h"
#include "engine/graph.h"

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
    Task list[CREW_MAX_TASKS]; /* the first and the last, which read and write, have no parts */
    uint32_t count;
    bool waits[CREW_MAX_TASKS][CREW_MAX_TASKS];
} Tasks;

/* They live in the engine's arena. NULL if memory runs out. */
Tasks* tasks_plan(Engine* engine);

#endif
