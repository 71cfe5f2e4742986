/* Compiles an expression for each input and output, and connects the streams of MIDI. */
#include "engine/build/expand.h"

#include "engine/run/built_in.h"
#include "util/hint.h"
#include "util/text.h"

/* A plugin clamps a parameter in silence. A plain number out of range is worth a word, and is a
   mistake if it would go to another instrument. */
static bool check_range(Graph* graph, const Node* node, const Link* link, const Tree* value,
                        Error* error)
{
    if (link_reference_count(link))
        return true;
    const BasinPort* port = link->port;
    const double number = expr_evaluate(link->expr, NULL);
    if (node_is_send(node) && !(isfinite(number) && basin_clamp(port, number) == number))
        return port->min < port->max
                   ? FAIL_AT(error, value->place, "%s must lie between %g and %g, not %g",
                             value->key, port->min, port->max, number)
                   : FAIL_AT(error, value->place, "%s must be finite", value->key);
    if (node_is_send(node) && text_equal(port->name, "channel") && number != floor(number))
        return FAIL_AT(error, value->place, "channel must be a whole number, not %g", number);
    if (!isfinite(number) || basin_clamp(port, number) == number || number == port->fallback)
        return true;
    Error text;
    error_set(&text, value->place, "%s goes from %g to %g, so %g counts as %g", value->key,
              port->min, port->max, number, basin_clamp(port, number));
    return graph_warn(graph, text.message) || FAIL_MEMORY(error);
}

/* Takes `expr`, which may be NULL after a failure. */
static bool attach(Graph* graph, Link* link, BasinExpr* expr, const Tree* value, Error* error)
{
    link->expr = expr;
    link->place = value->place;
    if (!expr)
        return false;
    if (expr_depth(expr) > graph->depth)
        graph->depth = expr_depth(expr);
    for (uint32_t i = 0; i < link_reference_count(link); i++)
        link_variable(graph, link, i)->read = true;
    Error text;
    error_set(&text, value->place, "'%s' came out as NaN or infinity, and was given a finite value",
              value->key);
    link->not_finite = graph_add_warning(graph, text.message);
    return link->not_finite || FAIL_MEMORY(error);
}

/* A gate that follows the song would stay open for as long as that is stopped. */
static BasinExpr* close_when_stopped(const Graph* graph, BasinExpr* gate, Place place, Error* error)
{
    bool follows = false;
    for (uint32_t i = 0; gate && i < expr_reference_count(gate); i++) {
        const VariableKind kind = graph->variables[expr_reference(gate, i)].kind;
        follows |= kind == VARIABLE_BEAT || kind == VARIABLE_BAR;
    }
    if (!follows)
        return gate;
    BasinExpr* closed =
        expand_form("a * b", (ExprMeaning){.expr = gate},
                    (ExprMeaning){.variable = graph->variable_count - 1}, place, error);
    expr_destroy(gate);
    return closed;
}

static bool link_input(Build* build, Node* node, const BasinPort* port, Error* error)
{
    Graph* graph = build->graph;
    const Tree control = {.text = port->name, .key = port->name};
    const bool exposed = graph->patch->bare && info_find_control(&graph->info, port->name) >= 0;
    const Tree* value = exposed ? &control : patch_node_value(&node->source, port->name);
    Link* link = &node->links[node->link_count++];
    *link = (Link){.port = port, .voicing = node->voicing, .sums = node->built_in == &sum_plugin};
    if (!value)
        return true;
    BasinExpr* expr = expand(build, node->scope, value, error);
    if (node_is_send(node) && port->kind == BASIN_TRIGGER)
        expr = close_when_stopped(graph, expr, value->place, error);
    return attach(graph, link, expr, value, error) && check_range(graph, node, link, value, error);
}

static bool gives_midi(const Node* node)
{
    return node->ports->output_count > node->built.ports->output_count;
}

/* Its name within `scope`, or NULL if it lies outside. */
static const char* name_within(const Scope* scope, const Node* node)
{
    const char* name = node->built.name + (node_is_send(node) ? strlen(SEND_PREFIX) : 0);
    return strncmp(name, scope->prefix, strlen(scope->prefix)) == 0 ? name + strlen(scope->prefix)
                                                                    : NULL;
}

/* A send comes before a node of its name. */
static bool link_midi(Graph* graph, Node* node, const Tree* name, Error* error)
{
    static const BasinPort port = {.name = "midi", .kind = BASIN_MIDI};
    Hint hint = hint_for(name->text);
    for (uint32_t i = graph->node_count; i-- > 0;) {
        const Node* source = &graph->nodes[i];
        const char* own = gives_midi(source) ? name_within(node->scope, source) : NULL;
        if (own)
            hint_offer(&hint, own);
        if (!own || !text_equal(own, name->text))
            continue;
        const ExprMeaning messages = {.variable = source->first_variable +
                                                  source->built.ports->output_count};
        Link* link = &node->links[node->link_count++];
        *link = (Link){.port = &port, .voicing = node->voicing};
        return attach(graph, link, expand_form("a", messages, messages, name->place, error),
                      &(Tree){.key = port.name, .place = name->place}, error);
    }
    return FAIL_AT(error, name->place, "no send or node that gives MIDI is named '%s'%s",
                   name->text, hint_text(&hint));
}

static bool link_node(Build* build, Node* node, Error* error)
{
    Graph* graph = build->graph;
    const BasinPorts* ports = node->ports;
    const bool may_name =
        node->events.midi && port_find(ports->inputs, ports->input_count, "midi") < 0;
    const Tree* midi = may_name ? patch_node_value(&node->source, "midi") : NULL;
    node->hears_input = node->events.midi && !midi;
    node->links = ARENA_NEW(&graph->arena, Link, ports->input_count + (midi ? midi->count + 1 : 0));
    if (!node->links)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < ports->input_count; i++)
        if (!link_input(build, node, &ports->inputs[i], error))
            return false;
    for (uint32_t i = 0; node_is_send(node) && i < ports->output_count; i++)
        graph->variables[node->first_variable + i].read = true;
    if (midi && midi->kind == TREE_TEXT)
        return link_midi(graph, node, midi, error);
    for (const Tree* name = midi ? midi->first : NULL; name; name = name->next)
        if (!link_midi(graph, node, name, error))
            return false;
    return true;
}

/* ---- The patch's outputs ---- */

static bool add_output(Build* build, const Tree* value, bool cv, Voicing* voicing, Error* error)
{
    Graph* graph = build->graph;
    Output* output = &graph->outputs[graph->output_count++];
    *output = (Output){.port = {.name = value->key, .cv = cv},
                       .link = {.voicing = voicing, .sums = true}};
    return attach(graph, &output->link, expand(build, build->scopes, value, error), value, error);
}

static bool unknown_output(const Build* build, const char* name, Place place, Error* error)
{
    const Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < patch->output_count; i++)
        hint_offer(&hint, patch->outputs[i].name);
    for (uint32_t i = 0; i < build->scopes->alias_count; i++)
        hint_offer(&hint, build->scopes->aliases[i].name);
    for (const Node* node = graph->nodes; node < graph->nodes + graph->info.node_count; node++)
        for (uint32_t i = 0; i < node->built.ports->output_count; i++)
            hint_offer(&hint, patch->bare ? node->ports->outputs[i].name
                                          : graph->variables[node->first_variable + i].name);
    return FAIL_AT(error, place, "unknown output '%s'%s", name, hint_text(&hint));
}

/* The port gets the name as it was declared. */
static bool pick_output(Build* build, const char* name, Error* error)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    const Scope* scope = build->scopes;
    const Place place = {.origin = "--out"};
    const Tree* outputs = tree_match(patch->root, "outputs");
    const Name* found = outputs ? names_match(&outputs->keys, name) : NULL;
    if (found)
        return add_output(build, found->owner, patch->outputs[found->index].cv, scope->voicing,
                          error);

    const bool is_short = patch->bare && !strchr(name, '.');
    const char* full =
        is_short ? arena_format(&graph->arena, "%s.%s", patch->nodes->name, name) : name;
    if (!full)
        return FAIL_MEMORY(error);
    found = names_match(&scope->names, full);
    const Variable* variable =
        found && !found->owner ? &graph->variables[scope->meanings[found->index].variable] : NULL;
    if (!found || (variable && variable->kind != VARIABLE_NODE_OUTPUT))
        return unknown_output(build, name, place, error);
    const char* key = is_short ? strchr(found->text, '.') + 1 : found->text;
    return add_output(build, &(Tree){.place = place, .text = found->text, .key = key}, false,
                      variable ? graph->nodes[variable->index].voicing : scope->voicing, error);
}

/* Outputs that are not picked must be right all the same. */
static bool check_outputs(Build* build, Error* error)
{
    const Patch* patch = build->graph->patch;
    for (uint32_t i = 0; i < patch->output_count; i++) {
        BasinExpr* expr = expand(build, build->scopes, patch->outputs[i].value, error);
        if (!expr)
            return false;
        expr_destroy(expr);
    }
    return true;
}

static bool link_outputs(Build* build, const char* picks, Error* error)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    if (!picks && patch->bare && graph->nodes[0].built.ports->output_count)
        picks = graph->nodes[0].built.ports->outputs[0].name;
    const size_t most = picks ? strlen(picks) + 1 : patch->output_count;
    char* rest = picks ? arena_text(&graph->arena, picks, strlen(picks)) : NULL;
    graph->outputs = ARENA_NEW(&graph->arena, Output, most);
    if (!graph->outputs || (picks && !rest))
        return FAIL_MEMORY(error);

    for (uint32_t i = 0; !picks && i < patch->output_count; i++)
        if (!add_output(build, patch->outputs[i].value, patch->outputs[i].cv,
                        build->scopes->voicing, error))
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
    for (const Scope* scope = build->scopes; scope; scope = scope->next)
        for (const PatchWarning* warning = scope->patch->warnings; warning;
             warning = warning->older)
            if (!graph_warn(graph, warning->message))
                return FAIL_MEMORY(error);
    if (!expand_aliases(build, error))
        return false;
    for (uint32_t i = 0; i < graph->node_count; i++)
        if (!link_node(build, &graph->nodes[i], error))
            return false;
    return link_outputs(build, build->options->outputs, error);
}
