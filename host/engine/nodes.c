/* Loads each node's plugin and creates its instances. */
#include "engine/graph.h"

#include "engine/settings.h"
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
    };
    BasinError cause = {"", NULL};
    void* instance = config.plugin->create(&config, &cause);
    if (!instance) {
        if (!cause.message[0])
            snprintf(cause.message, sizeof cause.message,
                     "the plugin '%s' failed to build and gave no reason", config.plugin->name);
        const Tree* culprit = cause.setting ? patch_node_value(node->source, cause.setting) : NULL;
        error_set(error, (culprit ? culprit : node->source->plugin)->place, "%s: %.*s",
                  node->built.name, (int)sizeof cause.message, cause.message);
    }
    return instance;
}

static bool check_key(const Node* node, const Tree* value, Error* error)
{
    const BasinPlugin* plugin = node->built.plugin;
    const BasinPorts* ports = node->built.ports;
    if (port_find(ports->inputs, ports->input_count, value->key) >= 0)
        return true;
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        if (text_equal(plugin->settings[i].name, value->key))
            return true;

    Hint hint = hint_for(value->key);
    for (uint32_t i = 0; i < ports->input_count; i++)
        hint_offer(&hint, ports->inputs[i].name);
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        hint_offer(&hint, plugin->settings[i].name);
    return FAIL_AT(error, value->key_place, "%s has no input or setting '%s'%s", plugin->name,
                   value->key, hint_text(&hint));
}

/* The path of a plugin counts from the folder of the patch that gives it. */
static bool open_plugin(const Patch* patch, Node* node, Error* error)
{
    const char* name = node->source->plugin->text;
    const char* slash = strrchr(patch->origin, '/');
    const bool relative = !patch->bare && slash && name[0] != '/' && text_ends_with(name, ".so");
    char path[4096];
    snprintf(path, sizeof path, "%.*s%s", relative ? (int)(slash + 1 - patch->origin) : 0,
             patch->origin, name);
    return library_open(&node->library, path, error) ||
           FAIL_AT(error, node->source->plugin->place, "%s", error->message);
}

static bool instantiate(Engine* engine, Node* node, Error* error)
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
    if (!built->ports->output_count)
        return FAIL_AT(error, place, "the plugin '%s' has no output", plugin->name);
    for (const Tree* value = node->source->values; value; value = value->next)
        if (!check_key(node, value, error))
            return false;

    Error text;
    error_set(&text, place, "the node '%s' gave NaN or infinity, which was replaced by 0",
              built->name);
    node->not_finite = graph_warning(engine, &text);
    return node->not_finite || FAIL_MEMORY(error);
}

bool graph_load_nodes(Engine* engine, Error* error)
{
    const Patch* patch = engine->patch;
    engine->nodes = ARENA_NEW(&engine->arena, Node, patch->node_count);
    if (!engine->nodes)
        return FAIL_MEMORY(error);

    /* What is quick to check comes before any network is solved. */
    for (uint32_t i = 0; i < patch->node_count; i++) {
        Node* node = &engine->nodes[i];
        node->source = &patch->nodes[i];
        node->built = (EngineNode){.name = node->source->name, .plugin = &node->library.plugin};
        if (!open_plugin(patch, node, error))
            return false;
        node->built.settings =
            settings_read(&engine->arena, node->built.plugin, node->source, error);
        if (!node->built.settings)
            return false;
        node->former = engine->former ? graph_find_former(engine->former, node) : NULL;
    }
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (!instantiate(engine, &engine->nodes[i], error))
            return false;
    return true;
}
