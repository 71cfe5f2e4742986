/* Creates the instances of each node's plugin. */
#include "engine/build/steps.h"

#include "engine/build/drive.h"
#include "engine/build/settings.h"
#include "engine/build/spelling.h"
#include "util/process_lock.h"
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

static const void* find_twin(const Build* build, const Node* node)
{
    if (node->built.instance)
        return node->built.instance;
    const Node* former = build->former ? graph_find_equal_node(build->former, node) : NULL;
    return former ? former->built.instance : NULL;
}

/* What a plugin's questions during `create` are about. */
typedef struct Creation {
    const Build* build;
    const Node* node;
} Creation;

static BasinDrive tell_drive(void* host, const char* input)
{
    const Creation* creation = host;
    return drive_of(creation->build->options, creation->node, input);
}

static void pass_progress(void* host, const char* activity)
{
    const Creation* creation = host;
    const EngineOptions* options = creation->build->options;
    if (options->progress)
        options->progress(options->abandoned_data, creation->node->built.name, activity);
}

/* Plugins share the serial OpenBLAS, which hands out its work space without a lock: two threads
   that solve at once get wrong decoders. An LV2 plugin may be basin's own, and take the lock
   itself. */
static void* create_in_turn(const Node* node, const BasinConfig* config, BasinError* cause)
{
    if (node->built_in || node->source.kind == NODE_LV2)
        return config->plugin->create(config, cause);
    const ProcessLock lock = process_lock();
    void* instance = config->plugin->create(config, cause);
    process_unlock(lock);
    return instance;
}

static void* create(const Build* build, const Node* node, Error* error)
{
    const EngineOptions* options = build->options;
    const BasinConfig config = {
        .struct_size = sizeof config,
        .max_frames = ENGINE_BLOCK_FRAMES,
        .sample_rate_hz = options->rate_hz,
        .seed = node_seed(options->seed, node->built.name),
        .plugin = &node->library.plugin,
        .settings = node->built.settings,
        .service = service,
        .twin = find_twin(build, node),
        .abandoned = options->abandoned,
        .abandoned_data = options->abandoned_data,
        .host = &(Creation){build, node},
        .drive = tell_drive,
        .progress = pass_progress,
        .inspected = options->inspected,
        .real_time = options->real_time,
    };
    if (basin_is_abandoned(&config)) {
        (void)FAIL(error, "the build was abandoned");
        return NULL;
    }
    BasinError cause = {"", NULL};
    void* instance = create_in_turn(node, &config, &cause);
    if (!instance) {
        if (!cause.message[0])
            snprintf(cause.message, sizeof cause.message,
                     "the plugin '%s' failed to build and gave no reason", config.plugin->name);
        const Tree* culprit = cause.setting ? patch_node_value(&node->source, cause.setting) : NULL;
        error_set(error, (culprit ? culprit : node->source.plugin)->place, "%s: %.*s%s",
                  node->built.name, (int)sizeof cause.message, cause.message,
                  comma_advice(node, culprit));
    }
    return instance;
}

/* A text goes to the plugin as it was typed, since it may be meant to hold a dash. Only one that is
   refused is offered again, with plain signs for the typographic ones. */
static bool create_first(const Build* build, Node* node, Error* error)
{
    Arena* arena = &build->graph->arena;
    EngineNode* built = &node->built;
    built->instance = create(build, node, error);
    if (built->instance)
        return true;
    bool changed = false;
    if (!spelling_make_plain(arena, &node->source, &changed, error) || !changed)
        return false;
    built->settings = settings_read(arena, built->plugin, &node->source, error);
    built->instance = built->settings ? create(build, node, error) : NULL;
    return built->instance != NULL;
}

static bool take_ports(Node* node, Error* error)
{
    EngineNode* built = &node->built;
    const BasinPlugin* plugin = built->plugin;
    const Place place = node->source.plugin->place;
    node->ports = plugin->get_ports ? plugin->get_ports(built->instance) : &plugin->ports;
    if (!library_check_ports(plugin, node->ports, error))
        return FAIL_AT(error, place, "%s", error->message);
    const uint32_t outputs = node->ports->output_count;
    node->signal_ports = *node->ports;
    node->signal_ports.output_count -=
        outputs && node->ports->outputs[outputs - 1].kind == BASIN_MIDI;
    built->ports = &node->signal_ports;
    const BasinEvents* events = node_extension(built, BASIN_EXTENSION_EVENTS);
    if (events)
        node->events = *events;
    return outputs || node->source.kind == NODE_LV2 ||
           FAIL_AT(error, place, "the plugin '%s' has no output", plugin->name);
}

/* A bare plugin is fed through `in`, which this instance has turned out to lack. */
static void drop_implied_input(PatchNode* node)
{
    for (Tree** link = &node->values; *link; link = &(*link)->next)
        if (text_equal((*link)->key, "in") && text_equal((*link)->text, "in")) {
            *link = (*link)->next;
            return;
        }
}

/* Keys that resolve.c left over are for the inputs that only an instance can tell. It is too late
   for one to be a setting. */
static bool match_own_inputs(Graph* graph, Node* node, Error* error)
{
    const BasinPlugin* plugin = node->built.plugin;
    const BasinPorts* ports = node->built.ports;
    if (graph->patch->bare && port_find(ports->inputs, ports->input_count, "in") < 0)
        drop_implied_input(&node->source);
    for (const Tree* value = node->source.values; value; value = value->next) {
        const char* name = spelling_find(plugin, ports, value->key);
        if (name && !text_equal(name, value->key) &&
            port_find(ports->inputs, ports->input_count, name) < 0)
            return FAIL_AT(error, value->key_place,
                           "'%s' is also a word in a text of this node; spell the setting '%s'",
                           value->key, name);
    }
    return spelling_unite(&graph->arena, &node->source, plugin, ports, SPELLING_DECLARED, error) &&
           spelling_check(&node->source, plugin, ports, error);
}

static bool take_warnings(Graph* graph, Node* node)
{
    const BasinWarnings* table = node_extension(&node->built, BASIN_EXTENSION_WARNINGS);
    if (!table)
        return true;
    node->warnings = ARENA_NEW(&graph->arena, Warning*, table->count);
    for (uint32_t i = table->count; node->warnings && i-- > 0;) { /* the last added comes first */
        Error text;
        error_set(&text, node->source.plugin->place, "%s: %s", node->built.name,
                  table->messages[i]);
        node->warnings[i] = graph_add_warning(graph, text.message);
        if (!node->warnings[i])
            return false;
    }
    if (!node->warnings)
        return false;
    node->warning_count = table->count;
    node->take_warning = table->take;
    node_take_warnings(node, node->built.instance);
    return true;
}

bool build_instances(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    for (Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        if (!create_first(build, node, error) || !take_ports(node, error) ||
            (node->built.plugin->get_ports && !match_own_inputs(graph, node, error)))
            return false;
        Error text;
        error_set(&text, node->source.plugin->place,
                  "the node '%s' gave NaN or infinity, which was replaced by 0%s", node->built.name,
                  node->source.kind == NODE_LV2 ? "; a few plugins need lv2_block: 16" : "");
        node->not_finite = graph_add_warning(graph, text.message);
        if (!node->not_finite || !take_warnings(graph, node))
            return FAIL_MEMORY(error);
    }
    return true;
}

bool build_copies(const Build* build, Error* error)
{
    Graph* graph = build->graph;
    for (Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++) {
        node->instances = ARENA_NEW(&graph->arena, void*, node_copies(graph, node));
        if (!node->instances)
            return FAIL_MEMORY(error);
        node->instances[0] = node->built.instance;
        for (uint32_t copy = 1; copy < node_copies(graph, node); copy++) {
            node->instances[copy] = create(build, node, error);
            if (!node->instances[copy])
                return false;
        }
    }
    return true;
}
