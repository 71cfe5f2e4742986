/* Creates the instances of each node's plugin. */
#include "engine/build/steps.h"

#include "engine/build/create.h"
#include "engine/build/settings.h"
#include "engine/build/spelling.h"
#include "util/text.h"

/* A text goes to the plugin as it was typed, since it may be meant to hold a dash. Only one that is
   refused is offered again, with plain signs for the typographic ones. */
static bool create_first(const Build* build, Node* node, Error* error)
{
    Arena* arena = &build->graph->arena;
    EngineNode* built = &node->built;
    if (!built->instance)
        built->instance = create_instance(build, node, error);
    if (built->instance)
        return true;
    bool changed = false;
    if (!spelling_make_plain(arena, &node->source, &changed, error) || !changed)
        return false;
    built->settings = settings_read(arena, built->plugin, &node->source, error);
    built->instance = built->settings ? create_instance(build, node, error) : NULL;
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
    node->together = node_extension(built, BASIN_EXTENSION_TOGETHER);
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
    create_side_by_side(build);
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
            node->instances[copy] = create_instance(build, node, error);
            if (!node->instances[copy])
                return false;
        }
    }
    return true;
}
