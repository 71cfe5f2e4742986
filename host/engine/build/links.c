/* Names what expressions can read, and compiles one for each input and output. */
#include "engine/build/steps.h"

#include "util/hint.h"
#include "util/text.h"

static void declare(Build* build, Variable variable)
{
    Graph* graph = build->graph;
    names_add(&build->names, variable.name, NULL);
    graph->variables[graph->variable_count++] = variable;
}

static const Variable built_in[] = {
    {.name = "t", .kind = VARIABLE_TIME},
    {.name = "bpm", .kind = VARIABLE_BPM},
    {.name = "beat", .kind = VARIABLE_BEAT},
    {.name = "midi.note", .kind = VARIABLE_NOTE},
    {.name = "midi.hz", .kind = VARIABLE_HZ},
    {.name = "midi.gate", .kind = VARIABLE_GATE},
    {.name = "midi.velocity", .kind = VARIABLE_VELOCITY},
    {.name = "midi.bend", .kind = VARIABLE_BEND},
};

/* Built-in names come last, so that the user's hide them. */
static bool declare_variables(Build* build)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    const EngineInfo* info = &graph->info;
    size_t count = patch->input_count + info->control_count + BASIN_COUNT(built_in);
    for (uint32_t i = 0; i < patch->node_count; i++)
        count += graph->nodes[i].built.ports->output_count;
    graph->variables = ARENA_NEW(&graph->arena, Variable, count);
    if (!graph->variables || !names_reserve(&build->names, &graph->arena, count))
        return false;

    for (uint32_t i = 0; i < patch->input_count; i++)
        declare(build, (Variable){.name = patch->inputs[i], .kind = VARIABLE_INPUT, .index = i});
    for (uint32_t i = 0; i < info->control_count; i++)
        declare(build,
                (Variable){.name = info->controls[i].name, .kind = VARIABLE_CONTROL, .index = i});
    for (uint32_t i = 0; i < patch->node_count; i++) {
        const EngineNode* node = &graph->nodes[i].built;
        graph->nodes[i].first_variable = graph->variable_count;
        for (uint32_t port = 0; port < node->ports->output_count; port++) {
            const char* name =
                arena_format(&graph->arena, "%s.%s", node->name, node->ports->outputs[port].name);
            if (!name)
                return false;
            declare(
                build,
                (Variable){.name = name, .kind = VARIABLE_NODE_OUTPUT, .index = i, .port = port});
        }
    }
    for (uint32_t i = 0; i < BASIN_COUNT(built_in); i++)
        declare(build, built_in[i]);
    names_sort(&build->names);
    return true;
}

static bool warn(Graph* graph, const char* message, Error* error)
{
    Warning* warning = graph_add_warning(graph, message);
    if (!warning)
        return FAIL_MEMORY(error);
    warning_raise(warning);
    return true;
}

/* A plugin clamps a parameter in silence. A plain number out of range is worth a word. */
static bool warn_if_out_of_range(Graph* graph, const Link* link, const Tree* value, Error* error)
{
    if (!link->port || link_reference_count(link))
        return true;
    const double number = expr_evaluate(link->expr, NULL);
    if (!isfinite(number) || basin_clamp(link->port, number) == number)
        return true;
    Error text;
    error_set(&text, value->place, "%s goes from %g to %g, so %g counts as %g", value->key,
              link->port->min, link->port->max, number, basin_clamp(link->port, number));
    return warn(graph, text.message, error);
}

static bool compile(const Build* build, const Tree* value, Link* link, Error* error)
{
    Graph* graph = build->graph;
    if (!value->text[0])
        return FAIL_AT(error, value->key_place, "'%s' needs a number or an expression", value->key);
    BasinExprError mistake;
    link->text = value->text;
    link->expr = expr_compile_over(value->text, &build->names, &mistake);
    if (!link->expr)
        return FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
    if (expr_depth(link->expr) > graph->depth)
        graph->depth = expr_depth(link->expr);
    for (uint32_t i = 0; i < link_reference_count(link); i++)
        link_variable(graph, link, i)->read = true;

    Error text;
    error_set(&text, value->place, "'%s' came out as NaN or infinity, and was given a finite value",
              value->key);
    link->not_finite = graph_add_warning(graph, text.message);
    if (!link->not_finite)
        return FAIL_MEMORY(error);
    return warn_if_out_of_range(graph, link, value, error);
}

static bool link_node(const Build* build, Node* node, Error* error)
{
    Graph* graph = build->graph;
    const BasinPorts* ports = node->built.ports;
    node->links = ARENA_NEW(&graph->arena, Link, ports->input_count);
    if (!node->links)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < ports->input_count; i++) {
        const char* name = ports->inputs[i].name;
        const Tree control = {.text = name, .key = name};
        const bool exposed = graph->patch->bare && info_find_control(&graph->info, name) >= 0;
        const Tree* value = exposed ? &control : patch_node_value(&node->source, name);
        node->links[i] = (Link){.text = "", .port = &ports->inputs[i]};
        if (value && !compile(build, value, &node->links[i], error))
            return false;
    }
    return true;
}

static bool add_output(const Build* build, const Tree* value, bool cv, Error* error)
{
    Graph* graph = build->graph;
    Output* output = &graph->outputs[graph->output_count++];
    output->port = (EnginePort){value->key, cv};
    return compile(build, value, &output->link, error);
}

static bool unknown_output(const Graph* graph, const char* name, Place place, Error* error)
{
    const Patch* patch = graph->patch;
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < patch->output_count; i++)
        hint_offer(&hint, patch->outputs[i].name);
    for (uint32_t i = 0; i < graph->variable_count; i++)
        if (graph->variables[i].kind == VARIABLE_NODE_OUTPUT)
            hint_offer(&hint, patch->bare ? strchr(graph->variables[i].name, '.') + 1
                                          : graph->variables[i].name);
    return FAIL_AT(error, place, "unknown output '%s'%s", name, hint_text(&hint));
}

/* The port gets the name as it was declared. */
static bool pick_output(const Build* build, const char* name, Error* error)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    const Place place = {.origin = "--out"};
    const Tree* outputs = tree_match(patch->root, "outputs");
    const Name* found = outputs ? names_match(&outputs->keys, name) : NULL;
    if (found)
        return add_output(build, found->owner, patch->outputs[found->index].cv, error);

    const bool is_short = patch->bare && !strchr(name, '.');
    const char* full =
        is_short ? arena_format(&graph->arena, "%s.%s", patch->nodes->name, name) : name;
    if (!full)
        return FAIL_MEMORY(error);
    found = names_match(&build->names, full);
    if (!found || graph->variables[found->index].kind != VARIABLE_NODE_OUTPUT)
        return unknown_output(graph, name, place, error);
    const char* key = is_short ? strchr(found->text, '.') + 1 : found->text;
    return add_output(build, &(Tree){.place = place, .text = found->text, .key = key}, false,
                      error);
}

/* Outputs that are not picked must be right all the same. */
static bool check_outputs(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    for (uint32_t i = 0; i < graph->patch->output_count; i++) {
        const Tree* value = graph->patch->outputs[i].value;
        BasinExprError mistake;
        BasinExpr* expr = expr_compile_over(value->text, &build->names, &mistake);
        if (!expr)
            return FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
        expr_destroy(expr);
    }
    return true;
}

static bool link_outputs(const Build* build, const char* picks, Error* error)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    if (!picks && patch->bare)
        picks = graph->nodes[0].built.ports->outputs[0].name;
    const size_t most = picks ? strlen(picks) + 1 : patch->output_count;
    char* rest = picks ? arena_text(&graph->arena, picks, strlen(picks)) : NULL;
    graph->outputs = ARENA_NEW(&graph->arena, Output, most);
    if (!graph->outputs || (picks && !rest))
        return FAIL_MEMORY(error);

    for (uint32_t i = 0; !picks && i < patch->output_count; i++)
        if (!add_output(build, patch->outputs[i].value, patch->outputs[i].cv, error))
            return false;
    while (rest) {
        rest += strspn(rest, " ");
        if (!pick_output(build, strsep(&rest, ","), error))
            return false;
    }
    return !picks || check_outputs(build, error);
}

bool build_links(Build* build, Error* error)
{
    Graph* graph = build->graph;
    if (!declare_variables(build))
        return FAIL_MEMORY(error);
    for (const PatchWarning* warning = graph->patch->warnings; warning; warning = warning->older)
        if (!warn(graph, warning->message, error))
            return false;
    for (uint32_t i = 0; i < graph->info.node_count; i++)
        if (!link_node(build, &graph->nodes[i], error))
            return false;
    return link_outputs(build, build->options->outputs, error);
}
