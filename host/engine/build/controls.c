/* Lists a graph's controls: the patch's own, or those that stand for a bare plugin's inputs. */
#include "engine/build/steps.h"

#include "util/text.h"

static bool is_late(const EngineNode* node, const BasinPort* port)
{
    const BasinPorts* declared = &node->plugin->ports;
    const int index = port_find(declared->inputs, declared->input_count, port->name);
    return index >= 0 && (uint32_t)index + node->plugin->late_inputs >= declared->input_count &&
           declared->inputs[index].kind == port->kind;
}

/* Only an input that stands still, at a value that it allows, can become a control. */
static bool as_control(const Graph* graph, const BasinPort* port, PatchControl* control)
{
    const Patch* patch = graph->patch;
    const bool bounded = port->min < port->max;
    *control = patch_plain_control(port->name);
    control->about = port->help ? port->help : "";
    control->unit = port->unit ? port->unit : "";
    control->value = port->fallback;
    control->kind = port->kind;
    control->late = is_late(&graph->nodes->built, port);
    if (bounded) {
        control->min = port->min;
        control->max = port->max;
    }
    const Tree* value = patch_node_value(&graph->nodes->source, port->name);
    BasinExprError mistake;
    return port->kind != BASIN_FIXED &&
           !(patch->input_count && text_equal(port->name, patch->inputs[0])) &&
           (!value || expr_constant(value->text, &control->value, &mistake)) &&
           basin_clamp(port, control->value) == control->value;
}

static bool expose_inputs(Graph* graph)
{
    const BasinPorts* ports = graph->nodes[0].built.ports;
    PatchControl* controls = ARENA_NEW(&graph->arena, PatchControl, ports->input_count);
    graph->info.controls = controls;
    for (uint32_t i = 0; controls && i < ports->input_count; i++)
        graph->info.control_count +=
            as_control(graph, &ports->inputs[i], &controls[graph->info.control_count]);
    return controls != NULL;
}

bool build_controls(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    graph->info.controls = graph->patch->controls;
    graph->info.control_count = graph->patch->control_count;
    return !(build->options->live && graph->patch->bare) || expose_inputs(graph) ||
           FAIL_MEMORY(error);
}
