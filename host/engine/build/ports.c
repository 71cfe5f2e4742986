/* What the graph takes from outside and gives back: its ports for all channels, MIDI, the
 * transport.
 */
#include "engine/build/steps.h"

static bool name_copy(Graph* graph, EnginePort port, uint32_t copy, EnginePort* named)
{
    *named = port;
    if (graph->copies > 1)
        named->name = arena_format(&graph->arena, "%s_%u", port.name, copy + 1);
    return named->name != NULL;
}

static bool name_ports(Graph* graph)
{
    const Patch* patch = graph->patch;
    EngineInfo* info = &graph->info;
    EnginePort* inputs = ARENA_NEW(&graph->arena, EnginePort, info->input_count);
    EnginePort* outputs = ARENA_NEW(&graph->arena, EnginePort, info->output_count);
    info->inputs = inputs;
    info->outputs = outputs;
    bool ok = inputs && outputs;
    for (uint32_t copy = 0; ok && copy < graph->copies; copy++) {
        for (uint32_t i = 0; ok && i < patch->input_count; i++)
            ok = name_copy(graph, (EnginePort){.name = patch->inputs[i]}, copy, inputs++);
        for (uint32_t i = 0; ok && i < graph->output_count; i++)
            ok = name_copy(graph, graph->outputs[i].port, copy, outputs++);
    }
    return ok;
}

bool build_ports(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    EngineInfo* info = &graph->info;
    info->input_count = graph->copies * graph->patch->input_count;
    info->output_count = graph->copies * graph->output_count;
    info->reads_input = graph_reads(graph, VARIABLE_INPUT, VARIABLE_INPUT);
    info->reads_transport = graph_reads(graph, VARIABLE_BPM, VARIABLE_BAR);
    info->plays_notes = graph_reads(graph, VARIABLE_NOTE, VARIABLE_PRESSURE);
    info->has_events = graph->voicing_count > 0;
    for (const Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        info->plays_notes |= node->hears_input;
        info->reads_transport |= node->events.position != NULL;
        info->sends_osc |= node->source.kind == SEND_OSC;
        info->sends_midi |= node_is_send(node) && node->source.kind != SEND_OSC;
        info->has_events |= node_is_send(node) || node->events.midi || node->events.position;
    }
    info->reads_midi = info->plays_notes;
    for (uint32_t i = 0; i < info->control_count; i++)
        info->reads_midi |= info->controls[i].cc >= 0;
    graph->input_not_finite =
        graph_add_warning(graph, "the input holds NaN or infinity, which was replaced by 0");
    return (graph->input_not_finite && name_ports(graph)) || FAIL_MEMORY(error);
}
