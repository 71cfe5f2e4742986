/* Finds what each cycle feeds back, and whether it can run in blocks. */
#include "engine/build/steps.h"

static void mark_feedback(const Graph* graph, Node* node)
{
    bool elsewhere = node->link_count > node->ports->input_count; /* than at its first input */
    for (uint32_t i = 0; i < node->link_count; i++) {
        Link* link = &node->links[i];
        for (uint32_t k = 0; k < link_reference_count(link); k++)
            link->fed_back |= link_source_in_stage(graph, link, k, node->stage) != NULL;
        elsewhere |= i && link->fed_back;
    }
    node->ahead = elsewhere ? NULL : node_extension(&node->built, BASIN_EXTENSION_AHEAD);
}

static bool can_follow(const Graph* graph, const Node* node, const bool* placed)
{
    for (const Link* link = node->links; link < node->links + node->link_count; link++)
        for (uint32_t k = 0; k < link_reference_count(link); k++) {
            const Node* source = link_source_in_stage(graph, link, k, node->stage);
            if (source && !source->ahead && !placed[source->place])
                return false;
        }
    return true;
}

static bool order_blocks(Graph* graph, Stage* stage)
{
    uint32_t *order = ARENA_NEW(&graph->arena, uint32_t, stage->node_count), count = 0;
    bool* placed = ARENA_NEW(&graph->arena, bool, stage->node_count);
    if (!order || !placed)
        return false;
    for (uint32_t before = UINT32_MAX; count != before;) {
        before = count;
        for (uint32_t i = 0; i < stage->node_count; i++)
            if (!placed[i] && can_follow(graph, stage->nodes[i], placed))
                placed[order[count++] = i] = true;
    }
    stage->block_order = count == stage->node_count ? order : NULL;
    return true;
}

bool build_cycles(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    for (Stage* stage = graph->stages; stage < graph->stages + graph->stage_count; stage++) {
        for (uint32_t i = 0; stage->cyclic && i < stage->node_count; i++)
            mark_feedback(graph, stage->nodes[i]);
        if (stage->cyclic && !order_blocks(graph, stage))
            return FAIL_MEMORY(error);
    }
    return true;
}
