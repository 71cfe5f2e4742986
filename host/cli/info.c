/* Describes a target as JSON, and prints either that or the same as tables. */
#include "cli/command.h"

#include "cli/json.h"
#include "cli/lv2_target.h"
#include "cli/target.h"
#include "lv2/installed.h"
#include "util/legible.h"
#include "util/text.h"

static const char* const kinds[] = {"signal", "trigger", "stepped", "cyclic", "fixed", "midi"};
static const char* const types[] = {"number", "integer", "word", "list", "text"};

static json_t* entry(const char* name, const char* unit, const char* help, double min, double max)
{
    const bool bounded = min < max;
    return json_pack("{s:o, s:o, s:o, s:o, s:o}", "name", json_legible(name), "unit",
                     json_legible(unit), "help", json_legible(help), "min",
                     bounded ? json_measure(min) : json_null(), "max",
                     bounded ? json_measure(max) : json_null());
}

static json_t* with(json_t* object, const char* key, json_t* value)
{
    json_object_set_new(object, key, value);
    return object;
}

static json_t* describe_ports(const BasinPort* ports, uint32_t count, bool are_inputs)
{
    json_t* array = json_array();
    for (const BasinPort* port = ports; port < ports + count; port++) {
        json_t* item = with(entry(port->name, port->unit, port->help, port->min, port->max), "kind",
                            json_string(kinds[port->kind % BASIN_COUNT(kinds)]));
        if (are_inputs) {
            with(item, "default", json_measure(port->fallback));
        } else {
            with(item, "scale", json_measure(port->scale != 0 ? port->scale : 1));
            with(item, "offset", json_measure(port->offset));
        }
        json_array_append_new(array, item);
    }
    return array;
}

static json_t* describe_plugin(const BasinPlugin* plugin, const BasinPorts* ports)
{
    json_t* settings = json_array();
    for (const BasinSetting* s = plugin->settings; s < plugin->settings + plugin->setting_count;
         s++) {
        json_t* item = entry(s->name, s->unit, s->help, s->min, s->max);
        with(item, "type", json_string(types[s->type % BASIN_COUNT(types)]));
        with(item, "default", s->fallback ? json_legible(s->fallback) : json_null());
        if (s->type == BASIN_WORD)
            with(item, "words", json_legible(s->words));
        json_array_append_new(settings, item);
    }
    return json_pack("{s:o, s:o, s:o, s:o, s:o}", "name", json_legible(plugin->name), "about",
                     json_legible(plugin->about), "inputs",
                     describe_ports(ports->inputs, ports->input_count, true), "outputs",
                     describe_ports(ports->outputs, ports->output_count, false), "settings",
                     settings);
}

static json_t* describe_control(const PatchControl* c)
{
    json_t* item =
        with(entry(c->name, c->unit, c->about, c->min, c->max), "default", json_measure(c->value));
    with(with(item, "cc", json_null()), "nrpn", json_null());
    if (c->cc >= 0)
        with(item, patch_knob_key(c->cc), json_integer(patch_knob_number(c->cc)));
    with(item, "label", c->label ? json_legible(c->label) : json_null());
    with(item, "scale", json_string(c->logarithmic ? "log" : "linear"));
    with(item, "steps", c->steps ? json_integer(c->steps) : json_null());
    json_t* labels = json_array();
    for (const Tree* label = c->labels ? c->labels->first : NULL; label; label = label->next)
        json_array_append_new(labels, json_legible(label->text));
    return with(with(item, "labels", labels), "index",
                c->index < 0 ? json_null() : json_integer(c->index));
}

/* `plugin` is also what stands under `patch`, `lv2` or a send's key, and `kind` is that key. */
static json_t* describe_nodes(const PatchNode* nodes, uint32_t count)
{
    json_t* array = json_array();
    for (uint32_t i = 0; i < count; i++)
        json_array_append_new(array,
                              json_pack("{s:s, s:o, s:s}", "name", nodes[i].name,
                                        nodes[i].kind <= NODE_PATCH ? "plugin" : "expression",
                                        json_legible(nodes[i].plugin->text), "kind",
                                        patch_kind_key(nodes[i].kind)));
    return array;
}

static json_t* describe_patch(const char* name, const Patch* patch)
{
    json_t *inputs = json_array(), *controls = json_array(), *presets = json_array(),
           *outputs = json_array();
    for (uint32_t i = 0; i < patch->input_count; i++)
        json_array_append_new(inputs, json_pack("{s:s}", "name", patch->inputs[i]));
    for (uint32_t i = 0; i < patch->control_count; i++)
        json_array_append_new(controls, describe_control(&patch->controls[i]));
    for (const Tree* preset = patch->presets->first; preset; preset = preset->next)
        json_array_append_new(presets, json_pack("{s:o}", "name", json_legible(preset->key)));
    for (const PatchOutput* out = patch->outputs; out < patch->outputs + patch->output_count; out++)
        json_array_append_new(outputs, json_pack("{s:s, s:s, s:b}", "name", out->name, "expression",
                                                 out->value->text, "cv", out->cv));
    return json_pack("{s:o, s:o, s:i, s:o, s:o, s:o, s:o, s:o, s:o}", "name", json_legible(name),
                     "about", json_legible(patch->about), "voices",
                     patch->voices ? (int)patch->voices : 1, "inputs", inputs, "controls", controls,
                     "presets", presets, "nodes", describe_nodes(patch->nodes, patch->node_count),
                     "sends", describe_nodes(patch->sends, patch->send_count), "outputs", outputs);
}

/* What only its description knows: its name, and its presets. */
static json_t* add_lv2_facts(json_t* root, const char* uri)
{
    Arena arena = {0};
    Error ignored;
    LilvWorld* world = installed_open(&ignored);
    const LilvPlugin* plugin = world ? installed_find(world, uri, &ignored) : NULL;
    json_t* presets = json_array();
    for (const InstalledPreset* preset = plugin ? installed_presets(world, plugin, &arena) : NULL;
         preset && preset->uri; preset++)
        json_array_append_new(presets, json_pack("{s:o, s:o}", "name", json_legible(preset->label),
                                                 "uri", json_legible(preset->uri)));
    with(with(root, "presets", presets), "about",
         json_legible(plugin ? installed_name(plugin, &arena) : ""));
    lilv_world_free(world);
    arena_free(&arena);
    return root;
}

static const char* text_of(const json_t* item, const char* key)
{
    const char* text = json_string_value(json_object_get(item, key));
    return text ? text : "";
}

static double number_of(const json_t* item, const char* key, double otherwise)
{
    const json_t* value = json_object_get(item, key);
    return json_is_number(value) ? json_number_value(value) : otherwise;
}

enum { COLUMNS = 4, CELL = 256 };

/* The name, the range, the usual value and the help. */
static void fill_cells(const json_t* item, char cells[COLUMNS][CELL])
{
    const double min = number_of(item, "min", -HUGE_VAL), max = number_of(item, "max", HUGE_VAL);
    snprintf(cells[0], CELL, "%s", text_of(item, "name"));
    if (text_equal(text_of(item, "kind"), "trigger"))
        snprintf(cells[1], CELL, "trigger");
    else if (max > 1e15 && isfinite(min))
        snprintf(cells[1], CELL, "%.7g.. %s", min, text_of(item, "unit"));
    else if (isfinite(min) || isfinite(max))
        snprintf(cells[1], CELL, "%.7g..%.7g %s", min, max, text_of(item, "unit"));
    else
        snprintf(cells[1], CELL, "%s%s%s%s", text_of(item, "words"), text_of(item, "plugin"),
                 text_of(item, "unit"),
                 json_object_get(item, "expression") ? text_of(item, "kind") : "");

    cells[2][0] = '\0';
    if (json_object_get(item, "offset"))
        snprintf(cells[2], CELL, "scale %.6g, offset %.6g", number_of(item, "scale", 1),
                 number_of(item, "offset", 0));
    else if (json_is_number(json_object_get(item, "default")))
        snprintf(cells[2], CELL, "default %g", number_of(item, "default", 0));
    else if (text_of(item, "default")[0])
        snprintf(cells[2], CELL, "default %s", text_of(item, "default"));

    const char* expression = text_of(item, "expression");
    const json_t* labels = json_object_get(item, "labels");
    snprintf(cells[3], CELL, "%s%.*s%s", text_of(item, "help"), (int)strcspn(expression, "\n"),
             expression, json_is_true(json_object_get(item, "cv")) ? "  (control voltage)" : "");
    for (size_t i = 0; i < json_array_size(labels); i++) {
        const size_t length = strlen(cells[3]);
        snprintf(cells[3] + length, CELL - length, "%s%s",
                 i        ? ", "
                 : length ? ": "
                          : "",
                 json_string_value(json_array_get(labels, i)));
    }
}

static void print_table(const json_t* items)
{
    char cells[COLUMNS][CELL];
    int widths[COLUMNS] = {0};
    for (size_t i = 0; i < json_array_size(items); i++) {
        fill_cells(json_array_get(items, i), cells);
        for (int k = 0; k < COLUMNS; k++)
            widths[k] = (int)fmax(widths[k], (double)strlen(cells[k]));
    }
    for (size_t i = 0; i < json_array_size(items); i++) {
        fill_cells(json_array_get(items, i), cells);
        int gap = 2; /* printed only if something follows it */
        for (int k = 0; k < COLUMNS; k++) {
            if (cells[k][0]) {
                printf("%*s%s", gap, "", cells[k]);
                gap = -(int)strlen(cells[k]);
            }
            gap += widths[k] ? widths[k] + 2 : 0;
        }
        putchar('\n');
    }
}

static void print_tables(json_t* root)
{
    printf("%s: %s\n", text_of(root, "name"), text_of(root, "about"));
    for (void* part = json_object_iter(root); part; part = json_object_iter_next(root, part)) {
        const json_t* items = json_object_iter_value(part);
        if (json_array_size(items))
            printf("\n%s:\n", json_object_iter_key(part));
        print_table(items);
    }
}

static Status run(const Options* options, Error* error)
{
    Target target = {0};
    const bool is_uri = lv2_target_is_uri(options->operand);
    if (is_uri)
        target.patch = lv2_target_bare(options->operand, options->preset, error);
    bool ok = is_uri ? target.patch && target_build(&target, options, 0, 1, error)
                     : target_open(&target, options, TARGET_INPUT_IF_USEFUL, error);
    if (ok) {
        const EngineNode* node = target.patch->bare ? engine_node(target.engine, 0) : NULL;
        const char* slash = strrchr(options->operand, '/');
        json_t* root = node ? describe_plugin(node->plugin, node->ports)
                            : describe_patch(slash ? slash + 1 : options->operand, target.patch);
        if (is_uri && root)
            add_lv2_facts(root, options->operand);
        if (options->json || !root) {
            ok = json_print(root, error);
        } else {
            print_tables(root);
            json_decref(root);
        }
    }
    target_close(&target);
    return status_of(ok);
}

const Command command_info = {"info", "TARGET", "Show its ports, settings and controls.",
                              "set rate json", run};
