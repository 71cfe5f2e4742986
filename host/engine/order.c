/* Sorts nodes into stages, each after those that it reads: Tarjan's strongly connected components.
 */
#include "engine/graph.h"

#include <stdlib.h>

typedef struct Mark {
    uint32_t number, lowest; /* 0 until visited */
    bool placed;
} Mark;

typedef struct Search {
    Engine* engine;
    Mark* marks;
    uint32_t visited;
    Node** waiting; /* visited, and in no stage yet */
    uint32_t waiting_count;
    Node** placed; /* the next free slot for a stage's nodes */
} Search;

static uint32_t larger(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static int by_file_order(const void* a, const void* b)
{
    const Node *first = *(Node*const*)a, *second = *(Node*const*)b;
    return (first > second) - (first < second);
}

/* What a stage takes over from whatever one of its links reads. */
static void inherit(const Engine* engine, Stage* stage, const Link* link)
{
    for (uint32_t i = 0; i < link_reference_count(link); i++) {
        const Variable* variable = link_variable(engine, link, i);
        if (variable->kind == VARIABLE_INPUT)
            stage->copies = engine->copies;
        if (variable->kind != VARIABLE_NODE_OUTPUT)
            continue;
        const Stage* source = &engine->stages[engine->nodes[variable->index].stage];
        stage->cyclic |= source == stage;
        stage->copies = larger(stage->copies, source->copies);
        stage->latency_frames = larger(stage->latency_frames, source->latency_frames);
    }
}

static void close_stage(Search* search, const Node* root)
{
    Engine* engine = search->engine;
    Stage* stage = &engine->stages[engine->stage_count];
    *stage = (Stage){.nodes = search->placed, .copies = 1};
    for (Node* node = NULL; node != root;) {
        node = search->waiting[--search->waiting_count];
        node->stage = engine->stage_count;
        search->marks[node - engine->nodes].placed = true;
        stage->nodes[stage->node_count++] = node;
    }
    search->placed += stage->node_count;
    engine->stage_count++;
    qsort(stage->nodes, stage->node_count, sizeof(Node*), by_file_order);

    uint32_t own_latency = 0;
    for (uint32_t n = 0; n < stage->node_count; n++) {
        const EngineNode* node = &stage->nodes[n]->built;
        for (uint32_t i = 0; i < node->ports->input_count; i++)
            inherit(engine, stage, &stage->nodes[n]->links[i]);
        own_latency += node->plugin->latency ? node->plugin->latency(node->instance) : 0;
    }
    stage->latency_frames += own_latency;
}

static void visit(Search* search, uint32_t index)
{
    Node* node = &search->engine->nodes[index];
    Mark* mark = &search->marks[index];
    mark->number = mark->lowest = ++search->visited;
    search->waiting[search->waiting_count++] = node;
    for (uint32_t i = 0; i < node->built.ports->input_count; i++)
        for (uint32_t k = 0; k < link_reference_count(&node->links[i]); k++) {
            const Variable* variable = link_variable(search->engine, &node->links[i], k);
            if (variable->kind != VARIABLE_NODE_OUTPUT)
                continue;
            const Mark* other = &search->marks[variable->index];
            if (!other->number)
                visit(search, variable->index);
            if (!other->placed && other->lowest < mark->lowest)
                mark->lowest = other->lowest;
        }
    if (mark->lowest == mark->number)
        close_stage(search, node);
}

bool graph_order(Engine* engine, Error* error)
{
    const uint32_t count = engine->patch->node_count;
    Search search = {
        .engine = engine,
        .marks = ARENA_NEW(&engine->arena, Mark, count),
        .waiting = ARENA_NEW(&engine->arena, Node*, count),
        .placed = ARENA_NEW(&engine->arena, Node*, count),
    };
    engine->stages = ARENA_NEW(&engine->arena, Stage, count);
    if (!search.marks || !search.waiting || !search.placed || !engine->stages)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < count; i++)
        if (!search.marks[i].number)
            visit(&search, i);

    Stage end = {0};
    for (uint32_t i = 0; i < engine->output_count; i++)
        inherit(engine, &end, &engine->outputs[i].link);
    engine->info.latency_frames = end.latency_frames;
    return true;
}
