#include "engine/build/graph.h"

#include "util/text.h"

static void free_node(const Graph* graph, Node* node)
{
    const BasinPlugin* plugin = &node->library.plugin;
    for (uint32_t i = 0; i < node->link_count; i++)
        expr_destroy(node->links[i].expr);
    for (uint32_t copy = 0; node->instances && copy < node_copies(graph, node); copy++)
        if (node->instances[copy])
            plugin->destroy(node->instances[copy]);
    if (!node->instances && node->built.instance)
        plugin->destroy(node->built.instance);
    library_close(&node->library);
}

void graph_free(Graph* graph)
{
    for (uint32_t i = 0; i < graph->node_count; i++)
        free_node(graph, &graph->nodes[i]);
    for (uint32_t i = 0; i < graph->output_count; i++)
        expr_destroy(graph->outputs[i].link.expr);
    team_free(graph->team);
    arena_free(&graph->arena);
}

static bool same_value(const BasinSetting* setting, const BasinValue* a, const BasinValue* b)
{
    if (a->present != b->present || a->number != b->number || a->count != b->count)
        return false;
    for (uint32_t i = 0; i < a->count; i++)
        if (a->list[i] != b->list[i])
            return false;
    return setting->type != BASIN_TEXT || text_equal(a->text, b->text);
}

const Node* graph_find_equal_node(const Graph* graph, const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    const Name* name = names_find(&graph->node_names, node->built.name);
    if (!name)
        return NULL;
    const Node* own = &graph->nodes[name->index];
    bool same = own->library.handle == node->library.handle && own->built_in == node->built_in;
    for (uint32_t i = 0; same && i < plugin->setting_count; i++)
        same = same_value(&plugin->settings[i], &node->built.settings[i], &own->built.settings[i]);
    if (same && plugin->alike && node->built.instance)
        same = plugin->alike(node->built.instance, own->built.instance);
    return same ? own : NULL;
}

bool graph_reads(const Graph* graph, VariableKind first, VariableKind last)
{
    for (uint32_t i = 0; i < graph->variable_count; i++)
        if (graph->variables[i].read && graph->variables[i].kind >= first &&
            graph->variables[i].kind <= last)
            return true;
    return false;
}

Warning* graph_add_warning(Graph* graph, const char* message)
{
    Warning* warning = ARENA_NEW(&graph->arena, Warning, 1);
    const char* copy = arena_text(&graph->arena, message, strlen(message));
    if (!warning || !copy)
        return NULL;
    warning->message = copy;
    warning->next = graph->warnings;
    graph->warnings = warning;
    return warning;
}

bool graph_warn(Graph* graph, const char* message)
{
    Warning* warning = graph_add_warning(graph, message);
    if (warning)
        warning_raise(warning);
    return warning != NULL;
}

const char* graph_next_warning(Graph* graph)
{
    for (Warning* warning = graph->warnings; warning; warning = warning->next)
        if (!warning->fetched && atomic_load_explicit(&warning->raised, memory_order_relaxed)) {
            warning->fetched = true;
            return warning->message;
        }
    return NULL;
}
