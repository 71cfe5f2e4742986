/* Once the stages are known: which links add up voices, and which voices may sleep. */
#include "engine/build/steps.h"

static bool settle_link(const Graph* graph, Link* link, const Stage* own, Error* error)
{
    link->voices = 1;
    for (uint32_t i = 0; i < link_reference_count(link); i++) {
        const Variable* variable = link_variable(graph, link, i);
        const Voicing* voicing = link_voicing(graph, link, variable);
        if (!voicing)
            continue;
        const Node* node = &graph->nodes[variable->index];
        if (voicing != link->voicing || (link->sums && variable->kind == VARIABLE_NODE_OUTPUT &&
                                         &graph->stages[node->stage] == own))
            return FAIL_AT(
                error, link->place,
                voicing == link->voicing || graph->stages[node->stage].cyclic
                    ? "a feedback loop through '%s' cannot pass through the sum of its voices"
                    : "each voice has its own '%s'; outside, only the patch's outputs can be read",
                node->built.name);
        link->voicing->may_sleep |= variable->kind == VARIABLE_GATE;
        link->adds_voices = link->sums;
        link->voices = link->sums ? voicing->count : 1;
    }
    return true;
}

static double echo_of(const Node* node)
{
    const BasinEcho* echo = node_extension(&node->built, BASIN_EXTENSION_ECHO);
    return echo ? fmax(0, echo->longest_s) : 0;
}

/* Only a gate says that a voice is not wanted, and one that deals in messages is never silent. */
bool build_voicings(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    for (Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++)
        for (uint32_t i = 0; i < node->link_count; i++)
            if (!settle_link(graph, &node->links[i], &graph->stages[node->stage], error))
                return false;
    for (uint32_t i = 0; i < graph->output_count; i++)
        if (!settle_link(graph, &graph->outputs[i].link, NULL, error))
            return false;
    for (const Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        Voicing* voicing = graph->stages[node->stage].voicing;
        graph->info.echo_s = fmin(graph->info.echo_s + echo_of(node), ENGINE_TAIL_S);
        if (!voicing)
            continue;
        voicing->echo_s = fmin(voicing->echo_s + echo_of(node), ENGINE_TAIL_S);
        voicing->may_sleep &= !node_is_send(node) && !node->events.midi;
    }
    return true;
}
