/* What the graph takes from outside and gives back: its ports for all channels, MIDI, the
 * transport.
 */
#include "engine/build/steps.h"

#include "util/text.h"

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
        if (graph->sided)
            *outputs++ = graph->outputs[copy].port;
        for (uint32_t i = 0; ok && !graph->sided && i < graph->output_count; i++)
            ok = name_copy(graph, graph->outputs[i].port, copy, outputs++);
    }
    return ok;
}

static const Interval usual = {-1, 1};

static Interval bound_node_output(const Node* node, uint32_t index)
{
    const BasinPort* port = &node->ports->outputs[index];
    const Tree* units = patch_node_value(&node->source, "units");
    const bool scaled = port->scale != 0 && !(units && text_alike(units->text, "model"));
    return scaled || port->min >= port->max ? usual : (Interval){port->min, port->max};
}

static Interval bound_variable(const Graph* graph, const Variable* variable)
{
    Interval bounds = usual;
    if (variable->kind == VARIABLE_CONTROL)
        patch_control_span(&graph->info.controls[variable->index], &bounds.low, &bounds.high);
    if (variable->kind == VARIABLE_NODE_OUTPUT)
        bounds = bound_node_output(&graph->nodes[variable->index], variable->port);
    for (uint32_t i = 0; i < BUILT_IN_VARIABLES; i++)
        if (built_in_variables[i].kind == variable->kind)
            bounds = built_in_variables[i].bounds;
    return bounds;
}

static bool bound_outputs(const Graph* graph, Arena* arena)
{
    Interval* variables = ARENA_NEW(arena, Interval, graph->variable_count);
    for (uint32_t i = 0; variables && i < graph->variable_count; i++)
        variables[i] = bound_variable(graph, &graph->variables[i]);
    for (uint32_t i = 0; variables && i < graph->output_count; i++) {
        Output* output = &graph->outputs[i];
        const Interval bounds = expr_bound(output->link.expr, variables);
        const bool known = bounds.low < bounds.high && isfinite((float)(bounds.high - bounds.low));
        output->port.low = known ? bounds.low : usual.low;
        output->port.high = known ? bounds.high : usual.high;
    }
    return variables != NULL;
}

bool build_ports(Build* build, Error* error)
{
    Graph* graph = build->graph;
    EngineInfo* info = &graph->info;
    info->input_count = graph->copies * graph->patch->input_count;
    info->copies = graph->copies;
    for (uint32_t i = 0; i < graph->output_count; i++)
        graph->outputs[i].port.cv |= build->options->unheard;
    info->patch_port_count = graph->patch->input_count + graph->patch->output_count;
    graph->sided = build->options->stereo && graph->copies == 2 && graph->output_count == 2;
    info->output_count = graph->sided ? 2 : graph->copies * graph->output_count;
    if (build->options->stereo && info->output_count != 2)
        return FAIL(error,
                    "--stereo needs two outputs in all, or two from each of two channels; this has "
                    "%u from %u",
                    info->output_count, graph->copies);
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
    return (graph->input_not_finite && bound_outputs(graph, &build->arena) && name_ports(graph)) ||
           FAIL_MEMORY(error);
}
