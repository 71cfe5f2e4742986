/* Names what expressions can read, and compiles one for each input and output. */
#include "engine/graph.h"

#include "util/hint.h"
#include "util/text.h"

#include <stdio.h>

static bool declare(Engine* engine, const char* name, Variable variable)
{
    engine->names[engine->variable_count] = name;
    names_add(&engine->name_index, name, NULL);
    engine->variables[engine->variable_count++] = variable;
    return name != NULL;
}

static const struct {
    const char* name;
    VariableKind kind;
} built_in[] = {
    {"t", VARIABLE_TIME},
    {"bpm", VARIABLE_BPM},
    {"beat", VARIABLE_BEAT},
    {"midi.note", VARIABLE_NOTE},
    {"midi.hz", VARIABLE_HZ},
    {"midi.gate", VARIABLE_GATE},
    {"midi.velocity", VARIABLE_VELOCITY},
    {"midi.bend", VARIABLE_BEND},
};

/* Built-in names come last, so that the user's hide them. */
static bool declare_variables(Engine* engine)
{
    const Patch* patch = engine->patch;
    size_t count = patch->input_count + engine->info.control_count + BASIN_COUNT(built_in);
    for (uint32_t i = 0; i < patch->node_count; i++)
        count += engine->nodes[i].built.ports->output_count;
    engine->names = ARENA_NEW(&engine->arena, const char*, count);
    engine->variables = ARENA_NEW(&engine->arena, Variable, count);
    if (!engine->names || !engine->variables ||
        !names_reserve(&engine->name_index, &engine->arena, count))
        return false;

    for (uint32_t i = 0; i < patch->input_count; i++)
        declare(engine, patch->inputs[i], (Variable){.kind = VARIABLE_INPUT, .index = i});
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        declare(engine, engine->info.controls[i].name,
                (Variable){.kind = VARIABLE_CONTROL, .index = i});
    for (uint32_t i = 0; i < patch->node_count; i++) {
        const EngineNode* node = &engine->nodes[i].built;
        engine->nodes[i].first_variable = engine->variable_count;
        for (uint32_t port = 0; port < node->ports->output_count; port++) {
            const char* name =
                arena_format(&engine->arena, "%s.%s", node->name, node->ports->outputs[port].name);
            if (!declare(engine, name, (Variable){VARIABLE_NODE_OUTPUT, i, port, false}))
                return false;
        }
    }
    for (uint32_t i = 0; i < BASIN_COUNT(built_in); i++)
        declare(engine, built_in[i].name, (Variable){.kind = built_in[i].kind});
    names_sort(&engine->name_index);
    return true;
}

/* A plugin clamps a parameter in silence. A plain number out of range is worth a word. */
static bool warn_if_out_of_range(Engine* engine, const Link* link, const Tree* value, Error* error)
{
    if (!link->port || link_reference_count(link))
        return true;
    const double number = expr_evaluate(link->expr, NULL);
    if (!isfinite(number) || basin_clamp(link->port, number) == number)
        return true;
    Error text;
    error_set(&text, value->place, "%s goes from %g to %g, so %g counts as %g", value->key,
              link->port->min, link->port->max, number, basin_clamp(link->port, number));
    Warning* warning = graph_warning(engine, &text);
    if (!warning)
        return FAIL_MEMORY(error);
    atomic_store(&warning->raised, true);
    return true;
}

static bool compile(Engine* engine, const Tree* value, Link* link, Error* error)
{
    if (!value->text[0])
        return FAIL_AT(error, value->key_place, "'%s' needs a number or an expression", value->key);
    BasinExprError mistake;
    link->text = value->text;
    link->expr = expr_compile_over(value->text, &engine->name_index, &mistake);
    if (!link->expr)
        return FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
    if (expr_depth(link->expr) > engine->depth)
        engine->depth = expr_depth(link->expr);
    for (uint32_t i = 0; i < link_reference_count(link); i++)
        link_variable(engine, link, i)->read = true;

    Error text;
    error_set(&text, value->place, "'%s' came out as NaN or infinity, and was given a finite value",
              value->key);
    link->not_finite = graph_warning(engine, &text);
    if (!link->not_finite)
        return FAIL_MEMORY(error);
    return warn_if_out_of_range(engine, link, value, error);
}

static bool link_node(Engine* engine, Node* node, Error* error)
{
    const BasinPorts* ports = node->built.ports;
    node->links = ARENA_NEW(&engine->arena, Link, ports->input_count);
    if (!node->links)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < ports->input_count; i++) {
        const char* name = ports->inputs[i].name;
        const Tree control = {.text = name, .key = name};
        const bool exposed = engine->patch->bare && engine_find_control(engine, name) >= 0;
        const Tree* value = exposed ? &control : patch_node_value(node->source, name);
        node->links[i] = (Link){.text = "", .port = &ports->inputs[i]};
        if (value && !compile(engine, value, &node->links[i], error))
            return false;
    }
    return true;
}

static bool add_output(Engine* engine, const Tree* value, bool cv, Error* error)
{
    Output* output = &engine->outputs[engine->output_count++];
    output->port = (EnginePort){value->key, cv};
    return compile(engine, value, &output->link, error);
}

static bool unknown_output(const Engine* engine, const char* name, Place place, Error* error)
{
    const Patch* patch = engine->patch;
    Hint hint = hint_for(name);
    for (uint32_t i = 0; i < patch->output_count; i++)
        hint_offer(&hint, patch->outputs[i].name);
    for (uint32_t i = 0; i < engine->variable_count; i++)
        if (engine->variables[i].kind == VARIABLE_NODE_OUTPUT)
            hint_offer(&hint, patch->bare ? strchr(engine->names[i], '.') + 1 : engine->names[i]);
    return FAIL_AT(error, place, "unknown output '%s'%s", name, hint_text(&hint));
}

/* The port gets the name as it was declared. */
static bool pick_output(Engine* engine, const char* name, Error* error)
{
    const Patch* patch = engine->patch;
    const Place place = {.origin = "--out"};
    const Tree* outputs = tree_match(patch->root, "outputs");
    const Name* found = outputs ? names_match(&outputs->keys, name) : NULL;
    if (found)
        return add_output(engine, found->owner, patch->outputs[found->index].cv, error);

    const bool is_short = patch->bare && !strchr(name, '.');
    const char* full =
        is_short ? arena_format(&engine->arena, "%s.%s", patch->nodes->name, name) : name;
    if (!full)
        return FAIL_MEMORY(error);
    found = names_match(&engine->name_index, full);
    if (!found || engine->variables[found->index].kind != VARIABLE_NODE_OUTPUT)
        return unknown_output(engine, name, place, error);
    const char* key = is_short ? strchr(found->text, '.') + 1 : found->text;
    return add_output(engine, &(Tree){.place = place, .text = found->text, .key = key}, false,
                      error);
}

/* Outputs that are not picked must be right all the same. */
static bool check_outputs(const Engine* engine, Error* error)
{
    for (uint32_t i = 0; i < engine->patch->output_count; i++) {
        const Tree* value = engine->patch->outputs[i].value;
        BasinExprError mistake;
        BasinExpr* expr = expr_compile_over(value->text, &engine->name_index, &mistake);
        if (!expr)
            return FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
        expr_destroy(expr);
    }
    return true;
}

static bool link_outputs(Engine* engine, const char* picks, Error* error)
{
    const Patch* patch = engine->patch;
    if (!picks && patch->bare)
        picks = engine->nodes[0].built.ports->outputs[0].name;
    const size_t most = picks ? strlen(picks) + 1 : patch->output_count;
    char* rest = picks ? arena_text(&engine->arena, picks, strlen(picks)) : NULL;
    engine->outputs = ARENA_NEW(&engine->arena, Output, most);
    if (!engine->outputs || (picks && !rest))
        return FAIL_MEMORY(error);

    for (uint32_t i = 0; !picks && i < patch->output_count; i++)
        if (!add_output(engine, patch->outputs[i].value, patch->outputs[i].cv, error))
            return false;
    while (rest) {
        rest += strspn(rest, " ");
        if (!pick_output(engine, strsep(&rest, ","), error))
            return false;
    }
    return !picks || check_outputs(engine, error);
}

static bool raise_doubts(Engine* engine)
{
    for (const PatchDoubt* doubt = engine->patch->doubts; doubt; doubt = doubt->older) {
        Error text;
        error_set(&text, (Place){0}, "%s", doubt->message);
        Warning* warning = graph_warning(engine, &text);
        if (!warning)
            return false;
        atomic_store(&warning->raised, true);
    }
    return true;
}

bool graph_link(Engine* engine, const char* outputs, Error* error)
{
    if (!declare_variables(engine) || !raise_doubts(engine))
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < engine->patch->node_count; i++)
        if (!link_node(engine, &engine->nodes[i], error))
            return false;
    return link_outputs(engine, outputs, error);
}
