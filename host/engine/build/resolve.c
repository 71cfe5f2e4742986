/* All that can be settled about a node without building it: its plugin, the spelling of its keys,
 * and its settings. What is quick to check so comes before any network is solved. */
#include "engine/build/steps.h"

#include "engine/build/settings.h"
#include "engine/build/spelling.h"
#include "engine/build/target.h"
#include "util/text.h"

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

/* A setting takes the plugin's prefix if an input has its name, or if the node gives it so. */
static bool rename_hidden_settings(Arena* arena, Node* node, Error* error)
{
    BasinPlugin* view = &node->view;
    if (!view->hidden_prefix || !view->names_input)
        return true;
    const BasinValue* texts = settings_read_texts(arena, view, &node->source, error);
    if (!texts)
        return false;
    BasinSetting* settings = ARENA_NEW(arena, BasinSetting, view->setting_count);
    if (!settings)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < view->setting_count; i++) {
        settings[i] = view->settings[i];
        const char* prefixed = arena_format(arena, "%s%s", view->hidden_prefix, settings[i].name);
        if (!prefixed)
            return FAIL_MEMORY(error);
        if (settings[i].type != BASIN_TEXT &&
            (view->names_input(texts, settings[i].name) ||
             (patch_node_value(&node->source, prefixed) && !view->names_input(texts, prefixed))))
            settings[i].name = prefixed;
    }
    view->settings = settings;
    return true;
}

static bool check_syntax(const Tree* value, Error* error)
{
    BasinExprError mistake;
    return !value || !value->text[0] || expr_check(value->text, &mistake) ||
           FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
}

static bool resolve_node(Graph* graph, Node* node, Error* error)
{
    const BasinPlugin* plugin = node->built.plugin = &node->view;
    if (node->built_in)
        node->library.plugin = *node->built_in;
    else if (!library_open_for(&node->library, node->scope->patch, &node->source, error))
        return false;
    node->view = node->library.plugin;
    if (node->source.kind == NODE_LV2)
        node->view.name = node->source.plugin->text;
    BasinPorts ports = plugin->ports;
    if (!rename_hidden_settings(&graph->arena, node, error) ||
        !add_named_inputs(&graph->arena, node, &ports, error) ||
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
    for (uint32_t i = 0; i < graph->node_count; i++)
        if (!resolve_node(graph, &graph->nodes[i], error))
            return false;
    for (uint32_t i = 0; i < patch->output_count; i++)
        if (!check_syntax(patch->outputs[i].value, error))
            return false;
    return true;
}
