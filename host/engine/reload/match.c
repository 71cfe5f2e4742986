#include "engine/reload/match.h"

#include "util/text.h"

typedef struct Pair {
    const Graph *graph, *former;
    NodeMatch* nodes;
} Pair;

static NodeMatch* match_of(const Pair* pair, const Node* node)
{
    return &pair->nodes[node - pair->graph->nodes];
}

/* Whether a variable will have the same values in both engines, given that its name is the same. */
static bool same_variable(const Pair* pair, const Node* reader, const Variable* now,
                          const Variable* before)
{
    if (now->kind != before->kind)
        return false;
    if (now->kind == VARIABLE_NODE_OUTPUT)
        return pair->nodes[now->index].follows ||
               pair->graph->nodes[now->index].stage == reader->stage;
    if (now->kind != VARIABLE_CONTROL)
        return true;
    const PatchControl* a = &pair->graph->info.controls[now->index];
    const PatchControl* b = &pair->former->info.controls[before->index];
    return a->value == b->value && a->min == b->min && a->max == b->max &&
           a->glide_s == b->glide_s && a->steps == b->steps && a->logarithmic == b->logarithmic;
}

static bool same_link(const Pair* pair, const Link* link, const Link* old)
{
    bool same = expr_same_form(link->expr, old->expr) && link->voices == old->voices &&
                !link->voicing == !old->voicing;
    for (uint32_t k = 0; same && k < link_reference_count(link); k++)
        same = text_equal(link_variable(pair->graph, link, k)->name,
                          link_variable(pair->former, old, k)->name);
    return same;
}

static bool same_expressions(const Pair* pair, const Node* node, const Node* former)
{
    bool same = node->link_count == former->link_count;
    for (uint32_t i = 0; same && i < node->link_count; i++)
        same = same_link(pair, &node->links[i], &former->links[i]);
    return same;
}

static bool same_copies(const Stage* a, const Stage* b)
{
    return a->channels == b->channels && a->voices == b->voices;
}

static bool same_inputs(const Pair* pair, const Node* node, const Node* former)
{
    if (!same_expressions(pair, node, former))
        return false;
    for (uint32_t i = 0; i < node->link_count; i++) {
        const Link *link = &node->links[i], *old = &former->links[i];
        for (uint32_t k = 0; k < link_reference_count(link); k++)
            if (!same_variable(pair, node, link_variable(pair->graph, link, k),
                               link_variable(pair->former, old, k)))
                return false;
    }
    return true;
}

/* A stage that would only repeat the former's work can leave it at that: a small edit of a heavy
   patch then costs little more than the patch. */
static bool same_stage(const Pair* pair, const Stage* stage)
{
    const Node* first = match_of(pair, stage->nodes[0])->former;
    if (!first)
        return false;
    const Stage* old = &pair->former->stages[first->stage];
    bool same = old->node_count == stage->node_count && same_copies(old, stage);
    for (uint32_t n = 0; same && n < stage->node_count; n++)
        same = match_of(pair, stage->nodes[n])->former == old->nodes[n] &&
               same_inputs(pair, stage->nodes[n], old->nodes[n]);
    return same;
}

/* A plugin that cannot copy its state keeps it only by following, and then moving over. A send or
   an LV2 plugin does so even if its inputs are new, which then count from the end of the fade: two
   of a send would play each note twice. */
static bool must_follow(const Pair* pair, const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    const Node* former = match_of(pair, node)->former;
    if (!former ||
        !same_copies(&pair->graph->stages[node->stage], &pair->former->stages[former->stage]))
        return false;
    return node_is_send(node) || node->source.kind == NODE_LV2 ||
           (plugin->reset && !plugin->copy_state && same_expressions(pair, node, former));
}

static void match_nodes(const Pair* pair)
{
    const Graph* graph = pair->graph;
    for (uint32_t i = 0; i < graph->node_count; i++)
        pair->nodes[i].former = graph_find_equal_node(pair->former, &graph->nodes[i]);
    for (const Stage* stage = graph->stages; stage < graph->stages + graph->stage_count; stage++) {
        const bool same = same_stage(pair, stage);
        for (uint32_t n = 0; n < stage->node_count; n++)
            match_of(pair, stage->nodes[n])->follows = same || must_follow(pair, stage->nodes[n]);
    }
}

bool match_graphs(Match* match, const Graph* graph, const Graph* former, bool afresh)
{
    const EngineInfo* info = &graph->info;
    match->nodes = ARENA_NEW(&match->arena, NodeMatch, graph->node_count);
    match->controls = ARENA_NEW(&match->arena, int, info->control_count);
    match->outputs = ARENA_NEW(&match->arena, int, info->output_count);
    match->output_stays = ARENA_NEW(&match->arena, bool, former->info.output_count);
    if (!match->nodes || !match->controls || !match->outputs || !match->output_stays)
        return false;

    const bool other = afresh && !text_equal(graph->patch->origin, former->patch->origin);
    if (!afresh && info->rate_hz == former->info.rate_hz)
        match_nodes(&(Pair){graph, former, match->nodes});
    for (uint32_t i = 0; i < info->control_count; i++)
        match->controls[i] = other ? -1 : info_find_control(&former->info, info->controls[i].name);
    for (uint32_t i = 0; i < info->output_count; i++) {
        match->outputs[i] = info_find_output(&former->info, info->outputs[i].name);
        if (match->outputs[i] >= 0)
            match->output_stays[match->outputs[i]] = true;
    }
    return true;
}

void match_free(Match* match)
{
    arena_free(&match->arena);
}
