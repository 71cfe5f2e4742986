/* Warns of values that have no effect. */
#include "engine/build/steps.h"

#include "util/text.h"

static bool is_among(const char* word, const char* words)
{
    for (size_t length = 0; *words; words += length + (words[length] == '|')) {
        length = strcspn(words, "|");
        if (length == strlen(word) && strncmp(word, words, length) == 0)
            return true;
    }
    return false;
}

/* By the name that the plugin gave it, or -1. */
static int find_setting(const Node* node, const char* name)
{
    const BasinPlugin* plugin = &node->library.plugin;
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        if (text_equal(plugin->settings[i].name, name))
            return (int)i;
    return -1;
}

static const Tree* given_value(const Node* node, const char* name)
{
    const int setting = find_setting(node, name);
    return patch_node_value(&node->source, setting < 0 ? name : node->view.settings[setting].name);
}

/* Whether the input is ever anything but its default. */
static bool is_driven(const Node* node, const char* name)
{
    const int input = port_find(node->ports->inputs, node->ports->input_count, name);
    const Link* link = input < 0 ? NULL : &node->links[input];
    return link && link->expr &&
           (link_reference_count(link) || expr_evaluate(link->expr, NULL) != link->port->fallback);
}

static bool is_met(const Node* node, const BasinNeed* need)
{
    const int setting = find_setting(node, need->other);
    if (setting < 0)
        return is_driven(node, need->other);
    const BasinValue* value = &node->built.settings[setting];
    const bool numeric = node->view.settings[setting].type < BASIN_WORD && value->present;
    return is_among(numeric ? text_of_number(value->number).text : value->text, need->values);
}

static bool is_default(const Node* node, const Tree* value, const char* name)
{
    const int setting = find_setting(node, name);
    const int input = port_find(node->ports->inputs, node->ports->input_count, name);
    const char* usual = setting < 0 ? NULL : node->view.settings[setting].fallback;
    double number = 0;
    if (setting >= 0)
        return usual && text_alike(value->text, usual);
    return input < 0 || (expr_constant(value->text, &number, &(BasinExprError){0}) &&
                         number == node->ports->inputs[input].fallback);
}

static const char* explain(Arena* arena, const Node* node, const BasinNeed* need)
{
    const int setting = find_setting(node, need->other);
    if (setting < 0)
        return arena_format(arena, "'%s' has no effect while nothing drives '%s'", need->name,
                            need->other);
    const char* now = node->built.settings[setting].text;
    return need->values[0] ? arena_format(arena, "'%s' has no effect with %s=%s; it needs %s=%s",
                                          need->name, need->other, now, need->other, need->values)
                           : arena_format(arena, "'%s' has no effect once '%s' is given",
                                          need->name, need->other);
}

static bool warn(Graph* graph, Place place, const char* name, const char* message, Error* error)
{
    Error text;
    error_set(&text, place, "%s: %s", name, message);
    return graph_warn(graph, text.message) || FAIL_MEMORY(error);
}

/* What the file says is not blamed if the user has switched it off, as with --set model=ideal. A
   bare plugin's control is warned of when it moves. */
static bool check_need(Graph* graph, const Node* node, const BasinNeed* need, Error* error)
{
    if (is_met(node, need))
        return true;
    const char* message = explain(&graph->arena, node, need);
    if (!message)
        return FAIL_MEMORY(error);
    const Patch* patch = node->scope->patch;
    const Tree *value = given_value(node, need->name), *other = given_value(node, need->other);
    if (value && !is_default(node, value, need->name))
        return (other && patch_was_set(patch, other) && !patch_was_set(patch, value)) ||
               warn(graph, value->key_place, node->built.name, message, error);
    const int control = patch->bare ? info_find_control(&graph->info, need->name) : -1;
    if (control >= 0)
        graph->idle_controls[control] = graph_add_warning(graph, message);
    return control < 0 || graph->idle_controls[control] || FAIL_MEMORY(error);
}

/* ---- What reaches no output ---- */

typedef struct Reach {
    bool *nodes, *controls;
} Reach;

static void reach_link(const Graph* graph, const Link* link, Reach reach)
{
    for (uint32_t i = 0; i < link_reference_count(link); i++) {
        const Variable* variable = link_variable(graph, link, i);
        if (variable->kind == VARIABLE_NODE_OUTPUT)
            reach.nodes[variable->index] = true;
        if (variable->kind == VARIABLE_CONTROL)
            reach.controls[variable->index] = true;
    }
}

/* A stage comes after those that it reads, and all of a cycle is reached if any of it is. */
static void find_reach(const Graph* graph, Reach reach)
{
    for (uint32_t i = 0; i < graph->output_count; i++)
        reach_link(graph, &graph->outputs[i].link, reach);
    for (const Stage* stage = graph->stages + graph->stage_count; stage-- > graph->stages;) {
        bool reached = false;
        for (uint32_t i = 0; i < stage->node_count; i++)
            reached |= reach.nodes[stage->nodes[i] - graph->nodes] || node_is_send(stage->nodes[i]);
        for (uint32_t i = 0; reached && i < stage->node_count; i++) {
            const Node* node = stage->nodes[i];
            reach.nodes[node - graph->nodes] |= stage->cyclic || node_is_send(node);
            for (uint32_t k = 0; reach.nodes[node - graph->nodes] && k < node->link_count; k++)
                reach_link(graph, &node->links[k], reach);
        }
    }
}

/* A patch may hold spare parts. Only what the user sets there is blamed. */
static bool check_reach(Build* build, Error* error)
{
    static const char* const message = "it reaches no output, so setting it has no effect";
    Graph* graph = build->graph;
    const Reach reach = {ARENA_NEW(&build->arena, bool, graph->node_count),
                         ARENA_NEW(&build->arena, bool, graph->info.control_count)};
    if (!reach.nodes || !reach.controls)
        return FAIL_MEMORY(error);
    find_reach(graph, reach);
    for (uint32_t i = 0; i < graph->patch->control_count; i++) {
        const PatchControl* control = &graph->patch->controls[i];
        if (control->was_set && !reach.controls[i] &&
            !warn(graph, (Place){.origin = graph->patch->origin}, control->name, message, error))
            return false;
    }
    for (uint32_t i = 0; !graph->patch->bare && i < graph->info.node_count; i++) {
        const Node* node = &graph->nodes[i];
        const Tree* value = reach.nodes[i] ? NULL : node->source.values;
        while (value && (node->scope->included || !patch_was_set(graph->patch, value)))
            value = value->next;
        if (value && !warn(graph, value->key_place, node->built.name, message, error))
            return false;
    }
    return true;
}

bool build_check_idle(Build* build, Error* error)
{
    Graph* graph = build->graph;
    graph->idle_controls = ARENA_NEW(&graph->arena, Warning*, graph->info.control_count);
    if (!graph->idle_controls)
        return FAIL_MEMORY(error);
    for (const Node* node = graph->nodes; node < graph->nodes + graph->info.node_count; node++)
        for (uint32_t i = 0; node->view.needs && i < node->view.need_count; i++)
            if (!check_need(graph, node, &node->view.needs[i], error))
                return false;
    return !build->options->for_outputs || check_reach(build, error);
}
