/* All that can be settled about a node without building it: its plugin, the spelling of its keys,
 * and its settings. What is quick to check so comes before any network is solved. */
#include "engine/build/steps.h"

#include "engine/build/settings.h"
#include "engine/build/spelling.h"
#include "util/text.h"

#include <stdio.h>

/* The path of a plugin counts from the folder of the patch that gives it. */
static bool open_plugin(Graph* graph, Node* node, Error* error)
{
    const Patch* patch = graph->patch;
    const char* name = spelling_of_plugin(&graph->arena, node->source.plugin->text);
    if (!name)
        return FAIL_MEMORY(error);
    const char* slash = strrchr(patch->origin, '/');
    const bool relative = !patch->bare && slash && name[0] != '/' && text_ends_with(name, ".so");
    char path[4096];
    snprintf(path, sizeof path, "%.*s%s", relative ? (int)(slash + 1 - patch->origin) : 0,
             patch->origin, name);
    return library_open(&node->library, path, error) ||
           FAIL_AT(error, node->source.plugin->place, "%s", error->message);
}

static bool has_word(const char* text, const char* word)
{
    for (size_t length = 0; *text; text += length ? length : 1) {
        length = text_name_length(text);
        if (length == strlen(word) && strncmp(text, word, length) == 0)
            return true;
    }
    return false;
}

/* A plugin that cannot say is taken to name an input by any word of its texts. */
static bool names_input(const BasinPlugin* plugin, const BasinValue* texts, const char* name)
{
    if (plugin->names_input)
        return plugin->names_input(texts, name);
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        if (has_word(texts[i].text, name))
            return true;
    return false;
}

static bool is_in_another_case(const BasinPlugin* plugin, const Tree* value)
{
    const char* name = spelling_find(plugin, &plugin->ports, value->key);
    return name && !text_equal(name, value->key);
}

/* A text setting may name an input Tau beside the setting tau. This adds such inputs to `ports`, so
   that their keys are not taken for the setting's. */
static bool add_named_inputs(Arena* arena, const Node* node, BasinPorts* ports, Error* error)
{
    const BasinPlugin* plugin = node->built.plugin;
    size_t candidates = 0;
    for (const Tree* value = node->source.values; value; value = value->next)
        candidates += plugin->get_ports && is_in_another_case(plugin, value);
    if (!candidates)
        return true;

    const BasinValue* texts = settings_read_texts(arena, plugin, &node->source, error);
    if (!texts)
        return false;
    BasinPort* inputs = ARENA_NEW(arena, BasinPort, ports->input_count + candidates);
    if (!inputs)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < ports->input_count; i++)
        inputs[i] = ports->inputs[i];
    for (const Tree* value = node->source.values; value; value = value->next)
        if (is_in_another_case(plugin, value) && names_input(plugin, texts, value->key))
            inputs[ports->input_count++].name = value->key;
    ports->inputs = inputs;
    return true;
}

static bool check_syntax(const Tree* value, Error* error)
{
    BasinExprError mistake;
    return !value || !value->text[0] || expr_check(value->text, &mistake) ||
           FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
}

static bool resolve_node(Graph* graph, Node* node, const PatchNode* source, Error* error)
{
    const BasinPlugin* plugin = &node->library.plugin;
    node->source = *source;
    node->built = (EngineNode){.name = source->name, .plugin = plugin};
    if (!open_plugin(graph, node, error))
        return false;
    BasinPorts ports = plugin->ports;
    if (!add_named_inputs(&graph->arena, node, &ports, error) ||
        !spelling_unite(&graph->arena, &node->source, plugin, &ports, SPELLING_DECLARED, error) ||
        (!plugin->get_ports && !spelling_check(&node->source, plugin, &ports, error)))
        return false;
    for (uint32_t i = 0; i < plugin->ports.input_count; i++)
        if (!check_syntax(patch_node_value(&node->source, ports.inputs[i].name), error))
            return false;
    node->built.settings = settings_read(&graph->arena, plugin, &node->source, error);
    return node->built.settings != NULL;
}

bool build_resolve(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    const Patch* patch = graph->patch;
    graph->nodes = ARENA_NEW(&graph->arena, Node, patch->node_count);
    if (!graph->nodes)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (!resolve_node(graph, &graph->nodes[i], &patch->nodes[i], error))
            return false;
    for (uint32_t i = 0; i < patch->output_count; i++)
        if (!check_syntax(patch->outputs[i].value, error))
            return false;
    return true;
}
