/* Loads each node's plugin and creates its instances. */
#include "engine/graph.h"

#include "engine/budget.h"
#include "engine/settings.h"
#include "engine/spelling.h"
#include "util/hint.h"
#include "util/text.h"

#include <stdio.h>

static const void* service(const char* name)
{
    return text_equal(name, BASIN_SERVICE_EXPR) ? &expr_api : NULL;
}

/* FNV-1a over the seed and the name: adding or moving a node changes no other node's draw. */
static uint64_t node_seed(uint64_t seed, const char* name)
{
    const uint64_t prime = 0x100000001b3;
    uint64_t hash = 0xcbf29ce484222325;
    for (int shift = 0; shift < 64; shift += 8)
        hash = (hash ^ ((seed >> shift) & 0xff)) * prime;
    for (; *name; name++)
        hash = (hash ^ (unsigned char)*name) * prime;
    return hash;
}

/* A plugin only sees that a list has too many numbers. */
static const char* comma_advice(const Node* node, const Tree* value)
{
    const BasinPlugin* plugin = node->built.plugin;
    for (uint32_t i = 0; value && i < plugin->setting_count; i++) {
        if (plugin->settings[i].type != BASIN_LIST ||
            !text_equal(plugin->settings[i].name, value->key))
            continue;
        const char* comma = strchr(value->text, ',');
        bool tight = comma && text_is_decimal_comma(value->text, comma);
        for (const Tree* item = value->first; item && item->next; item = item->next)
            tight |= item->end.column + 1 == item->next->start.column;
        if (tight)
            return " (a comma parts two numbers; write decimals with a point)";
    }
    return "";
}

void* graph_create_instance(const Engine* engine, const Node* node, Error* error)
{
    const BasinConfig config = {
        .struct_size = sizeof config,
        .max_frames = ENGINE_BLOCK_FRAMES,
        .sample_rate_hz = engine->info.rate_hz,
        .seed = node_seed(engine->seed, node->built.name),
        .plugin = node->built.plugin,
        .settings = node->built.settings,
        .service = service,
        .twin = node->built.instance ? node->built.instance
                : node->former       ? node->former->built.instance
                                     : NULL,
        .abandoned = engine->abandoned,
        .abandoned_data = engine->abandoned_data,
    };
    if (basin_is_abandoned(&config)) {
        (void)FAIL(error, "the build was abandoned");
        return NULL;
    }
    BasinError cause = {"", NULL};
    void* instance = config.plugin->create(&config, &cause);
    if (!instance) {
        if (!cause.message[0])
            snprintf(cause.message, sizeof cause.message,
                     "the plugin '%s' failed to build and gave no reason", config.plugin->name);
        const Tree* culprit = cause.setting ? patch_node_value(node->source, cause.setting) : NULL;
        error_set(error, (culprit ? culprit : node->source->plugin)->place, "%s: %.*s%s",
                  node->built.name, (int)sizeof cause.message, cause.message,
                  comma_advice(node, culprit));
    }
    return instance;
}

static bool check_key(const Node* node, const BasinPorts* ports, const Tree* value, Error* error)
{
    const BasinPlugin* plugin = node->built.plugin;
    if (spelling_find(plugin, ports, value->key))
        return true;
    if (text_alike(value->key, "plugin") && value->key_place.line)
        return tree_fail_twice(node->source->plugin, value, error);

    Hint hint = hint_for(value->key);
    for (uint32_t i = 0; i < ports->input_count; i++)
        hint_offer(&hint, ports->inputs[i].name);
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        hint_offer(&hint, plugin->settings[i].name);
    return FAIL_AT(error, value->key_place, "%s has no input or setting '%s'%s", plugin->name,
                   value->key, hint_text(&hint));
}

/* The path of a plugin counts from the folder of the patch that gives it. */
static bool open_plugin(Engine* engine, Node* node, Error* error)
{
    const Patch* patch = engine->patch;
    const char* name = spelling_of_plugin(&engine->arena, node->source->plugin->text);
    if (!name)
        return FAIL_MEMORY(error);
    const char* slash = strrchr(patch->origin, '/');
    const bool relative = !patch->bare && slash && name[0] != '/' && text_ends_with(name, ".so");
    char path[4096];
    snprintf(path, sizeof path, "%.*s%s", relative ? (int)(slash + 1 - patch->origin) : 0,
             patch->origin, name);
    return library_open(&node->library, path, error) ||
           FAIL_AT(error, node->source->plugin->place, "%s", error->message);
}

static bool check_keys(const Node* node, const BasinPorts* ports, Error* error)
{
    for (const Tree* value = node->source->values; value; value = value->next)
        if (!check_key(node, ports, value, error))
            return false;
    return true;
}

static bool unite_keys(Engine* engine, Node* node, const BasinPorts* ports, Error* error)
{
    return spelling_unite(&engine->arena, node->source, node->built.plugin, ports,
                          SPELLING_DECLARED, error);
}

static bool read_settings(Engine* engine, Node* node, Error* error)
{
    node->built.settings = settings_read(&engine->arena, node->built.plugin, node->source, error);
    if (node->built.settings && engine->former &&
        engine->former->info.rate_hz == engine->info.rate_hz)
        node->former = graph_find_former(engine->former, node);
    return node->built.settings != NULL;
}

/* Whether a value's key names a setting in another case, and no input. */
static bool has_misspelt_setting(const Node* node, const BasinPorts* ports)
{
    for (const Tree* value = node->source->values; value; value = value->next) {
        const char* name = spelling_find(node->built.plugin, ports, value->key);
        if (name && !text_equal(name, value->key) &&
            port_find(ports->inputs, ports->input_count, name) < 0)
            return true;
    }
    return false;
}

static bool create(Engine* engine, Node* node, Error* error)
{
    EngineNode* built = &node->built;
    const BasinPlugin* plugin = built->plugin;
    const Place place = node->source->plugin->place;
    built->instance = graph_create_instance(engine, node, error);
    if (!built->instance)
        return false;
    built->ports = plugin->get_ports ? plugin->get_ports(built->instance) : &plugin->ports;
    if (!library_check_ports(plugin, built->ports, error))
        return FAIL_AT(error, place, "%s", error->message);
    return built->ports->output_count ||
           FAIL_AT(error, place, "the plugin '%s' has no output", plugin->name);
}

/* What a plugin takes as it is typed stays so: its text may be meant to hold a dash, and it may
   derive an input Tau beside its setting tau. Only otherwise does it get a second try. */
static bool create_as_meant(Engine* engine, Node* node, Error* error)
{
    EngineNode* built = &node->built;
    const bool created = create(engine, node, error);
    if (!created && built->instance)
        return false;
    const BasinPorts* ports = created ? built->ports : &built->plugin->ports;
    bool again = has_misspelt_setting(node, ports);
    if (!unite_keys(engine, node, ports, error) ||
        (!created && !spelling_make_plain(&engine->arena, node->source, &again, error)))
        return false;
    if (!again)
        return created;
    if (created)
        built->plugin->destroy(built->instance);
    built->instance = NULL;
    return read_settings(engine, node, error) && create_as_meant(engine, node, error);
}

static bool instantiate(Engine* engine, Node* node, Error* error)
{
    const EngineNode* built = &node->built;
    const Place place = node->source->plugin->place;
    if (!create_as_meant(engine, node, error) || !check_keys(node, built->ports, error))
        return false;

    Error text;
    error_set(&text, place, "the node '%s' gave NaN or infinity, which was replaced by 0",
              built->name);
    node->not_finite = graph_warning(engine, &text);
    return node->not_finite || FAIL_MEMORY(error);
}

static bool check_syntax(const Tree* value, Error* error)
{
    BasinExprError mistake;
    return !value || !value->text[0] || expr_check(value->text, &mistake) ||
           FAIL_AT(error, tree_place_at(value, mistake.offset), "%s", mistake.message);
}

static bool is_mentioned(const Node* node, const char* name)
{
    for (const Tree* value = node->source->values; value; value = value->next) {
        if (strstr(value->text, name))
            return true;
        for (const Tree* item = value->first; item; item = item->next)
            if (strstr(item->text, name))
                return true;
    }
    return false;
}

/* Whether a key in another case may be the name that a setting gives to an input. */
static bool may_name_input(const Node* node)
{
    const BasinPlugin* plugin = node->built.plugin;
    for (const Tree* value = node->source->values; value; value = value->next) {
        const char* name = spelling_find(plugin, &plugin->ports, value->key);
        if (plugin->get_ports && name && !text_equal(name, value->key) &&
            is_mentioned(node, value->key))
            return true;
    }
    return false;
}

static bool prepare(Engine* engine, Node* node, const PatchNode* source, Error* error)
{
    node->source = ARENA_NEW(&engine->arena, PatchNode, 1);
    if (!node->source)
        return FAIL_MEMORY(error);
    *node->source = *source;
    node->built = (EngineNode){.name = source->name, .plugin = &node->library.plugin};
    if (!open_plugin(engine, node, error))
        return false;
    const BasinPorts* ports = &node->built.plugin->ports;
    if ((!may_name_input(node) && !unite_keys(engine, node, ports, error)) ||
        (!node->built.plugin->get_ports && !check_keys(node, ports, error)))
        return false;
    for (uint32_t i = 0; i < ports->input_count; i++)
        if (!check_syntax(patch_node_value(node->source, ports->inputs[i].name), error))
            return false;
    return read_settings(engine, node, error);
}

bool graph_load_nodes(Engine* engine, Error* error)
{
    const Patch* patch = engine->patch;
    engine->nodes = ARENA_NEW(&engine->arena, Node, patch->node_count);
    if (!engine->nodes)
        return FAIL_MEMORY(error);

    /* What is quick to check comes before any network is solved. */
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (!prepare(engine, &engine->nodes[i], &patch->nodes[i], error))
            return false;
    for (uint32_t i = 0; i < patch->output_count; i++)
        if (!check_syntax(patch->outputs[i].value, error))
            return false;
    if (!budget_check_nodes(engine, error))
        return false;
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (!instantiate(engine, &engine->nodes[i], error))
            return false;
    return true;
}
