#include "offline/tasks.h"

#include <stdlib.h>

enum {
    MAX_SHARED_TASKS = 126,
    MAX_CHANNEL_TASKS = 128,
};
_Static_assert(MAX_SHARED_TASKS + MAX_CHANNEL_TASKS + 2 <= SCHEDULER_MAX_TASKS,
               "with read and write");

typedef struct Planner {
    const Graph* graph;
    Tasks* tasks;
    uint32_t* levels;  /* of each stage */
    uint32_t* task_of; /* each stage's latest task: that for the copies which are being planned */
} Planner;

typedef void (*Visit)(const Planner* planner, uint32_t stage, void* data);

static void visit_link(const Planner* planner, const Link* link, Visit visit, void* data)
{
    for (uint32_t i = 0; i < link_reference_count(link); i++) {
        const Variable* variable = link_variable(planner->graph, link, i);
        if (variable->kind == VARIABLE_NODE_OUTPUT)
            visit(planner, planner->graph->nodes[variable->index].stage, data);
    }
}

/* Visits each stage that the part reads. */
static void visit_sources(const Planner* planner, const Part* part, Visit visit, void* data)
{
    if (!part->stage)
        visit_link(planner, &planner->graph->outputs[part->index].link, visit, data);
    for (uint32_t n = 0; part->stage && n < part->stage->node_count; n++) {
        const Node* node = part->stage->nodes[n];
        for (uint32_t i = 0; i < node->link_count; i++)
            visit_link(planner, &node->links[i], visit, data);
    }
}

static void rise_above(const Planner* planner, uint32_t stage, void* data)
{
    Part* part = data;
    if (planner->levels[stage] >= part->level)
        part->level = planner->levels[stage] + 1;
}

static void wait_for(const Planner* planner, uint32_t stage, void* data)
{
    bool* waits = data;
    waits[planner->task_of[stage]] = true;
}

/* In the order of levels, neighbours seldom read each other, and lose little by sharing a task. */
static int by_level(const void* a, const void* b)
{
    const Part *first = a, *second = b;
    if (first->shared != second->shared)
        return first->shared ? -1 : 1;
    if (first->level != second->level)
        return first->level < second->level ? -1 : 1;
    return (first->index > second->index) - (first->index < second->index);
}

/* Gives how many are shared. They come first. */
static uint32_t list_parts(const Planner* planner, Part* parts)
{
    const Graph* graph = planner->graph;
    uint32_t shared = 0;
    for (uint32_t i = 0; i < graph->stage_count; i++) {
        parts[i] = (Part){&graph->stages[i], i, 0, graph->stages[i].copies == 1};
        visit_sources(planner, &parts[i], rise_above, &parts[i]);
        planner->levels[i] = parts[i].level;
        shared += parts[i].shared;
    }
    for (uint32_t i = 0; i < graph->output_count; i++)
        parts[graph->stage_count + i] = (Part){NULL, i, UINT32_MAX, false};
    qsort(parts, graph->stage_count + graph->output_count, sizeof *parts, by_level);
    return shared;
}

/* Where piece `index` starts, when `total` is cut evenly into `pieces`. */
static uint32_t cut_at(uint32_t total, uint32_t pieces, uint32_t index)
{
    return (uint32_t)((uint64_t)total * index / pieces);
}

static void add_tasks(const Planner* planner, Task whole, uint32_t most)
{
    Tasks* tasks = planner->tasks;
    const uint32_t pieces = whole.part_count < most ? whole.part_count : most;
    for (uint32_t i = 0; i < pieces; i++, tasks->count++) {
        Task* task = &tasks->list[tasks->count];
        const uint32_t first = cut_at(whole.part_count, pieces, i);
        *task = (Task){whole.parts + first, cut_at(whole.part_count, pieces, i + 1) - first,
                       whole.first_copy, whole.copy_count};
        for (const Part* part = task->parts; part < task->parts + task->part_count; part++) {
            if (part->stage)
                planner->task_of[part->index] = tasks->count;
            visit_sources(planner, part, wait_for, tasks->waits[tasks->count]);
        }
    }
}

/* Channels share tasks where they gain by running together, and lose no threads that matter. */
static uint32_t count_groups(const Graph* graph, uint32_t threads)
{
    uint32_t width = BASIN_MOST_TOGETHER;
    for (const Stage* stage = graph->stages; stage < graph->stages + graph->stage_count; stage++)
        if (threads > 1 && stage->copies > 1 &&
            (stage->cyclic || stage->node_count > 1 || !stage->nodes[0]->together))
            width = 1;
    const uint32_t groups = (graph->copies + width - 1) / width;
    return groups < MAX_CHANNEL_TASKS ? groups : MAX_CHANNEL_TASKS;
}

Tasks* tasks_plan(Arena* arena, const Graph* graph, uint32_t threads)
{
    const uint32_t count = graph->stage_count + graph->output_count;
    Part* parts = ARENA_NEW(arena, Part, count);
    const Planner planner = {
        .graph = graph,
        .tasks = ARENA_NEW(arena, Tasks, 1),
        .levels = ARENA_NEW(arena, uint32_t, graph->stage_count),
        .task_of = ARENA_NEW(arena, uint32_t, graph->stage_count),
    };
    Tasks* tasks = planner.tasks;
    if (!parts || !tasks || !planner.levels || !planner.task_of)
        return NULL;

    tasks->count = 1;
    const uint32_t shared = list_parts(&planner, parts);
    add_tasks(&planner, (Task){parts, shared, 0, 1}, MAX_SHARED_TASKS);
    const uint32_t groups = count_groups(graph, threads);
    for (uint32_t i = 0; i < groups; i++) {
        const uint32_t first = cut_at(graph->copies, groups, i);
        const uint32_t copies = cut_at(graph->copies, groups, i + 1) - first;
        add_tasks(&planner, (Task){parts + shared, count - shared, first, copies},
                  MAX_CHANNEL_TASKS / groups);
    }
    for (uint32_t i = 0; i < tasks->count; i++)
        tasks->waits[tasks->count][i] = true;
    tasks->count++;
    return tasks;
}
