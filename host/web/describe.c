#include "web/describe.h"

#include "patch/encoding.h"
#include "session/save.h"
#include "util/legible.h"
#include "util/text.h"

static void add_name(json_t* names, const char* kind, const char* name)
{
    char key[1200];
    snprintf(key, sizeof key, "%s:%s", kind, name);
    json_object_set_new_nocheck(names, key, json_true());
}

/* The sums of voices are no nodes to the user, so a wire goes on through them. */
static void add_sources(json_t* sources, const Graph* graph, const Link* link)
{
    for (uint32_t i = 0; i < link_reference_count(link); i++) {
        const Variable* variable = link_variable(graph, link, i);
        const Node* node =
            variable->kind == VARIABLE_NODE_OUTPUT ? &graph->nodes[variable->index] : NULL;
        if (variable->kind == VARIABLE_INPUT)
            add_name(sources, "input", graph->patch->inputs[variable->index]);
        else if (variable->kind >= VARIABLE_NOTE)
            add_name(sources, "input", "keys");
        else if (node && (variable->index < graph->info.node_count || node_is_send(node)))
            add_name(sources, "node", node->built.name);
        for (uint32_t k = 0; node && variable->index >= graph->info.node_count &&
                             !node_is_send(node) && k < node->link_count;
             k++)
            add_sources(sources, graph, &node->links[k]);
    }
}

/* Each once, as KIND:NAME. */
static json_t* sources_of(const Graph* graph, const Link* links, uint32_t count, bool hears_keys)
{
    json_t *set = json_object(), *list = json_array();
    for (uint32_t i = 0; i < count; i++)
        add_sources(set, graph, &links[i]);
    if (hears_keys)
        add_name(set, "input", "keys");
    for (void* at = json_object_iter(set); at; at = json_object_iter_next(set, at))
        json_array_append_new(list, json_legible(json_object_iter_key(at)));
    json_decref(set);
    return list;
}

static json_t* describe_values(const Node* node)
{
    json_t* list = json_array();
    for (const Tree* value = node->source.values; value; value = value->next) {
        json_t* lines = json_array();
        for (const Tree* item = value->first; item; item = item->next)
            json_array_append_new(lines, json_legible(item->text));
        if (!value->first)
            json_array_append_new(lines, json_legible(value->text));
        json_array_append_new(
            list, json_pack("{s:o, s:o}", "name", json_legible(value->key), "lines", lines));
    }
    return list;
}

static json_t* describe_ports(const BasinPorts* ports)
{
    json_t* list = json_array();
    for (const BasinPort* port = ports->outputs; port < ports->outputs + ports->output_count;
         port++)
        json_array_append_new(list, json_pack("{s:o, s:b}", "name", json_legible(port->name),
                                              "smooth", port->kind == BASIN_SIGNAL));
    return list;
}

/* Of a node whose state can be imposed: rows of X and dots. */
static json_t* describe_patterns(const EngineNode* node)
{
    const BasinViews* views = node_extension(node, BASIN_EXTENSION_VIEWS);
    const BasinView* view = views && views->count ? views->views : NULL;
    char* row =
        view && text_equal(view->name, "patterns") && node_extension(node, BASIN_EXTENSION_IMPOSE)
            ? calloc(view->columns + 1, 1)
            : NULL;
    json_t* list = json_array();
    for (size_t k = 0; row && k < view->rows; k++) {
        for (size_t i = 0; i < view->columns; i++)
            row[i] = view->values[k * view->columns + i] > 0 ? 'X' : '.';
        json_array_append_new(list, json_string(row));
    }
    free(row);
    return list;
}

static json_t* describe_node(const Graph* graph, const Node* node)
{
    const EngineNode* built = &node->built;
    const BasinActivity* activity = node_extension(built, BASIN_EXTENSION_ACTIVITY);
    return json_pack(
        "{s:o, s:o, s:o, s:b, s:I, s:b, s:o, s:o, s:o, s:o}", "name", json_legible(built->name),
        "plugin",
        json_legible(node_is_send(node) ? patch_kind_key(node->source.kind) : built->plugin->name),
        "about", json_legible(built->plugin->about), "send", node_is_send(node), "neurons",
        (json_int_t)(activity ? activity->neurons : 0), "spiking", activity && activity->spiking,
        "sources", sources_of(graph, node->links, node->link_count, node->hears_input), "values",
        describe_values(node), "outputs", describe_ports(built->ports), "patterns",
        describe_patterns(built));
}

static json_t* describe_control(const PatchControl* control)
{
    double low = 0, high = 0;
    patch_control_span(control, &low, &high);
    /* A plugin's signal has no range, and goes both ways. */
    if (isinf(control->min) && isinf(control->max) && control->value == 0)
        low = -high;
    json_t* labels = json_array();
    for (const Tree* label = control->labels ? control->labels->first : NULL; label;
         label = label->next)
        json_array_append_new(labels, json_legible(label->text));
    const bool whole = control->kind == BASIN_STEPPED || control->kind == BASIN_TRIGGER;
    const double steps = control->steps || !whole ? control->steps : high - low + 1;
    return json_pack("{s:o, s:o, s:o, s:o, s:f, s:f, s:f, s:b, s:f, s:o}", "name",
                     json_legible(control->name), "label", json_legible(control->label), "unit",
                     json_legible(control->unit), "about", json_legible(control->about), "value",
                     control->value, "min", low, "max", high, "log",
                     control->logarithmic || (steps == 0 && low > 0 && high >= 20 * low), "steps",
                     steps, "labels", labels);
}

static json_t* describe_text(const Patch* patch, const Engine* engine)
{
    Arena arena = {0};
    Error ignored;
    char* composed = patch->bare ? save_text(patch, engine, false, &ignored) : NULL;
    const char* text = patch->bare ? composed
                                   : encoding_read(&arena, patch->origin, patch->source,
                                                   patch->source_size, &ignored);
    json_t* string = json_legible(text);
    free(composed);
    arena_free(&arena);
    return string;
}

static json_t* describe_outputs(const Graph* graph)
{
    json_t* list = json_array();
    for (uint32_t i = 0; i < graph->info.output_count; i++) {
        const EnginePort* port = &graph->info.outputs[i];
        json_array_append_new(
            list,
            json_pack("{s:o, s:b, s:o}", "name", json_legible(port->name), "cv", port->cv,
                      "sources",
                      sources_of(graph, &graph->outputs[i % graph->output_count].link, 1, false)));
    }
    return list;
}

json_t* describe_patch(const Engine* engine, const Gallery* gallery)
{
    const Graph* graph = engine_graph(engine);
    const EngineInfo* info = &graph->info;
    const Patch* patch = graph->patch;
    json_t *nodes = json_array(), *controls = json_array(), *presets = json_array();
    for (uint32_t i = 0; i < graph->node_count; i++)
        if (i < info->node_count || node_is_send(&graph->nodes[i]))
            json_array_append_new(nodes, describe_node(graph, &graph->nodes[i]));
    for (uint32_t i = 0; i < info->control_count; i++)
        json_array_append_new(controls, describe_control(&info->controls[i]));
    for (const Tree* preset = patch->presets ? patch->presets->first : NULL; preset;
         preset = preset->next)
        json_array_append_new(presets, json_legible(preset->key));
    return json_pack("{s:s, s:o, s:o, s:o, s:b, s:f, s:b, s:b, s:o, s:o, s:o, s:o}", "type",
                     "patch", "name", json_legible(gallery_name_of(gallery, patch)), "about",
                     json_legible(patch->bare ? graph->nodes->built.plugin->about : patch->about),
                     "text", describe_text(patch, engine), "writable",
                     gallery_is_own(gallery, patch), "rate", info->rate_hz, "readsInput",
                     info->reads_input, "playsNotes", info->plays_notes, "nodes", nodes, "outputs",
                     describe_outputs(graph), "controls", controls, "presets", presets);
}
