/* Declares what expressions can read, and what each name means in each scope. */
#include "engine/build/steps.h"

#include "util/text.h"

/* clang-format off */
const BuiltInVariable built_in_variables[BUILT_IN_VARIABLES] = {
    {"t",             VARIABLE_TIME,     {0, HUGE_VAL}, 0},
    {"bpm",           VARIABLE_BPM,      {20, 300},     120},
    {"beat",          VARIABLE_BEAT,     {0, HUGE_VAL}, 0},
    {"bar",           VARIABLE_BAR,      {0, HUGE_VAL}, 0},
    {"midi.note",     VARIABLE_NOTE,     {0, 127},      69},
    {"midi.hz",       VARIABLE_HZ,       {8.17, 12544}, 440},
    {"midi.gate",     VARIABLE_GATE,     {0, 1},        0},
    {"midi.velocity", VARIABLE_VELOCITY, {0, 1},        0},
    {"midi.bend",     VARIABLE_BEND,     {-1, 1},       0},
    {"midi.pressure", VARIABLE_PRESSURE, {0, 1},        0},
    {"midi.voice",    VARIABLE_VOICE,    {0, PATCH_MAX_VOICES - 1}, 0},
};
/* clang-format on */

static void declare(Graph* graph, const char* name, VariableKind kind, uint32_t index,
                    uint32_t port)
{
    graph->variables[graph->variable_count++] =
        (Variable){.name = name, .kind = kind, .index = index, .port = port};
}

static bool declare_all(Graph* graph)
{
    const Patch* patch = graph->patch;
    const EngineInfo* info = &graph->info;
    size_t count = patch->input_count + info->control_count + BUILT_IN_VARIABLES + 1;
    for (uint32_t i = 0; i < graph->node_count; i++)
        count += graph->nodes[i].ports->output_count;
    graph->variables = ARENA_NEW(&graph->arena, Variable, count);
    if (!graph->variables)
        return false;

    for (uint32_t i = 0; i < patch->input_count; i++)
        declare(graph, patch->inputs[i], VARIABLE_INPUT, i, 0);
    for (uint32_t i = 0; i < info->control_count; i++)
        declare(graph, info->controls[i].name, VARIABLE_CONTROL, i, 0);
    for (uint32_t i = 0; i < graph->node_count; i++) {
        Node* node = &graph->nodes[i];
        node->first_variable = graph->variable_count;
        for (uint32_t port = 0; port < node->ports->output_count; port++) {
            const char* name = arena_format(&graph->arena, "%s.%s", node->built.name,
                                            node->ports->outputs[port].name);
            if (!name)
                return false;
            declare(graph, name, VARIABLE_NODE_OUTPUT, i, port);
        }
    }
    for (uint32_t i = 0; i < BUILT_IN_VARIABLES; i++)
        declare(graph, built_in_variables[i].name, built_in_variables[i].kind, 0, 0);
    declare(graph, "the transport", VARIABLE_ROLLING, 0, 0);
    return true;
}

static void name_variable(Scope* scope, const char* name, uint32_t variable)
{
    scope->meanings[scope->names.count].variable = variable;
    names_add(&scope->names, name, NULL);
}

/* A patch may read its own `Bar` as `bar`, from before there was such a built-in name. */
static bool is_taken_in_any_case(const Scope* scope, const BuiltInVariable* variable)
{
    for (uint32_t i = 0; variable->kind == VARIABLE_BAR && i < scope->names.count; i++)
        if (text_alike(scope->names.list[i].text, variable->name))
            return true;
    return false;
}

/* Built-in names come last, so that the user's hide them. */
static bool name_all(Build* build, Scope* scope)
{
    const Graph* graph = build->graph;
    const uint32_t own =
        scope->included ? 0 : graph->patch->input_count + graph->info.control_count;
    size_t count = (size_t)own + scope->alias_count + BUILT_IN_VARIABLES;
    for (uint32_t i = scope->first_node; i < scope->end_node; i++)
        count += graph->nodes[i].ports->output_count;
    scope->meanings = ARENA_NEW(&build->arena, ExprMeaning, count);
    if (!scope->meanings || !names_reserve(&scope->names, &build->arena, count))
        return false;

    for (uint32_t i = 0; i < own; i++)
        name_variable(scope, graph->variables[i].name, i);
    for (uint32_t i = 0; i < scope->alias_count; i++)
        names_add(&scope->names, scope->aliases[i].name, &scope->aliases[i]);
    for (const Node* node = graph->nodes + scope->first_node; node < graph->nodes + scope->end_node;
         node++)
        for (uint32_t i = 0; i < node->built.ports->output_count; i++)
            name_variable(scope,
                          graph->variables[node->first_variable + i].name + strlen(scope->prefix),
                          node->first_variable + i);
    for (uint32_t i = 0; i < BUILT_IN_VARIABLES; i++)
        if (!is_taken_in_any_case(scope, &built_in_variables[i]))
            name_variable(scope, built_in_variables[i].name,
                          graph->variable_count - 1 - BUILT_IN_VARIABLES + i);

    scope->aliases_by_name = ARENA_NEW(&build->arena, Alias*, count);
    for (uint32_t i = 0; scope->aliases_by_name && i < scope->alias_count; i++)
        scope->aliases_by_name[own + i] = &scope->aliases[i];
    names_sort(&scope->names);
    return scope->aliases_by_name != NULL;
}

bool build_variables(Build* build, Error* error)
{
    bool ok = declare_all(build->graph);
    for (Scope* scope = build->scopes; ok && scope; scope = scope->next)
        ok = name_all(build, scope);
    return ok || FAIL_MEMORY(error);
}
