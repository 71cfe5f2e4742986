/* Sorts nodes into stages, each after those that it reads: Tarjan's strongly connected components.
 */
#include "engine/build/steps.h"

#include <stdlib.h>

typedef struct Mark {
    uint32_t number, lowest;   /* 0 until visited */
    uint32_t input, reference; /* the next to follow */
    uint32_t caller;           /* the node that the search came from */
    bool placed;
} Mark;

typedef struct Search {
    Graph* graph;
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
static void inherit(const Graph* graph, Stage* stage, const Link* link)
{
    for (uint32_t i = 0; i < link_reference_count(link); i++) {
        const Variable* variable = link_variable(graph, link, i);
        if (variable->kind == VARIABLE_INPUT)
            stage->channels = graph->copies;
        if (!link->sums && link->voicing && link_voicing(graph, link, variable) == link->voicing)
            stage->voicing = link->voicing;
        if (variable->kind != VARIABLE_NODE_OUTPUT)
            continue;
        const Stage* source = &graph->stages[graph->nodes[variable->index].stage];
        stage->cyclic |= source == stage;
        stage->channels = larger(stage->channels, source->channels);
        stage->latency_frames = larger(stage->latency_frames, source->latency_frames);
    }
}

/* Whether the newest stage can join the one before. Their nodes are neighbours in `placed`. */
static bool can_join(const Graph* graph, const Stage* stage)
{
    const Stage* before = stage - 1;
    const Node* node = stage->nodes[0];
    if (stage == graph->stages || stage->cyclic || before->cyclic || !node->together ||
        node->together != before->nodes[0]->together || stage->channels != before->channels ||
        stage->voicing != before->voicing || stage->latency_frames != before->latency_frames ||
        before->node_count == BASIN_MOST_TOGETHER || stage->channels > 2)
        return false;
    for (const Link* link = node->links; link < node->links + node->link_count; link++)
        for (uint32_t i = 0; i < link_reference_count(link); i++)
            if (link_source_in_stage(graph, link, i, node->stage - 1))
                return false;
    return true;
}

static void close_stage(Search* search, const Node* root)
{
    Graph* graph = search->graph;
    Stage* stage = &graph->stages[graph->stage_count];
    *stage = (Stage){.nodes = search->placed, .channels = 1};
    for (Node* node = NULL; node != root;) {
        node = search->waiting[--search->waiting_count];
        node->stage = graph->stage_count;
        search->marks[node - graph->nodes].placed = true;
        stage->nodes[stage->node_count++] = node;
    }
    search->placed += stage->node_count;
    graph->stage_count++;
    qsort(stage->nodes, stage->node_count, sizeof(Node*), by_file_order);

    uint32_t own_latency = 0;
    for (uint32_t n = 0; n < stage->node_count; n++) {
        const EngineNode* node = &stage->nodes[n]->built;
        stage->nodes[n]->place = n;
        for (uint32_t i = 0; i < stage->nodes[n]->link_count; i++)
            inherit(graph, stage, &stage->nodes[n]->links[i]);
        own_latency += node->plugin->latency ? node->plugin->latency(node->instance) : 0;
    }
    stage->latency_frames += own_latency;
    stage->voices = stage->voicing ? stage->voicing->count : 1;
    stage->copies = stage->channels * stage->voices;
    if (can_join(graph, stage)) {
        stage->nodes[0]->stage = --graph->stage_count - 1;
        stage->nodes[0]->place = stage[-1].node_count++;
    }
}

static void enter(Search* search, uint32_t index, uint32_t caller)
{
    search->visited++;
    search->marks[index] =
        (Mark){.number = search->visited, .lowest = search->visited, .caller = caller};
    search->waiting[search->waiting_count++] = &search->graph->nodes[index];
}

/* The search keeps its way back in the marks: an LV2 host's thread may have a small stack. */
static void visit(Search* search, uint32_t root)
{
    enter(search, root, UINT32_MAX);
    for (uint32_t index = root; index != UINT32_MAX;) {
        const Node* node = &search->graph->nodes[index];
        Mark* mark = &search->marks[index];
        if (mark->input == node->link_count) {
            if (mark->lowest == mark->number)
                close_stage(search, node);
            index = mark->caller;
            continue;
        }
        const Link* link = &node->links[mark->input];
        if (mark->reference == link_reference_count(link)) {
            mark->input++;
            mark->reference = 0;
            continue;
        }
        const Variable* variable = link_variable(search->graph, link, mark->reference);
        const Mark* other =
            variable->kind == VARIABLE_NODE_OUTPUT ? &search->marks[variable->index] : NULL;
        if (other && !other->number) { /* it comes back to this reference */
            enter(search, variable->index, index);
            index = variable->index;
            continue;
        }
        if (other && !other->placed && other->lowest < mark->lowest)
            mark->lowest = other->lowest;
        mark->reference++;
    }
}

bool build_stages(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    const uint32_t count = graph->node_count;
    Search search = {
        .graph = graph,
        .marks = ARENA_NEW(&graph->arena, Mark, count),
        .waiting = ARENA_NEW(&graph->arena, Node*, count),
        .placed = ARENA_NEW(&graph->arena, Node*, count),
    };
    graph->stages = ARENA_NEW(&graph->arena, Stage, count);
    if (!search.marks || !search.waiting || !search.placed || !graph->stages)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < count; i++)
        if (!search.marks[i].number)
            visit(&search, i);

    Stage end = {0};
    for (uint32_t i = 0; i < graph->output_count; i++)
        inherit(graph, &end, &graph->outputs[i].link);
    graph->info.latency_frames = end.latency_frames;
    return true;
}
