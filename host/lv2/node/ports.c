#include "lv2/node/ports.h"

#include "lv2/node/features.h"
#include "util/text.h"

#include <lv2/midi/midi.h>
#include <lv2/resize-port/resize-port.h>
#include <lv2/time/time.h>
#include <stdlib.h>

enum { MOST_LABELS = 16, MOST_SEQUENCE_BYTES = 1 << 26 };

typedef struct Reading {
    Ports* ports;
    Arena* arena;
    LilvWorld* world;
    const LilvPlugin* plugin;
    double rate_hz;
} Reading;

typedef bool (*Question)(const LilvPlugin* plugin, const LilvPort* port, const LilvNode* about);

static bool ask(const Reading* self, const Port* port, Question question, const char* uri)
{
    LilvNode* about = lilv_new_uri(self->world, uri);
    const bool answer = about && question(self->plugin, port->source, about);
    lilv_node_free(about);
    return answer;
}

/* For lilv_node_free(), or NULL. */
static LilvNode* get(const Reading* self, const Port* port, const char* uri)
{
    LilvNode* predicate = lilv_new_uri(self->world, uri);
    LilvNode* value = predicate ? lilv_port_get(self->plugin, port->source, predicate) : NULL;
    lilv_node_free(predicate);
    return value;
}

/* NaN if there is none. */
static double get_number(const Reading* self, const Port* port, const char* uri)
{
    LilvNode* value = get(self, port, uri);
    const double number = value && (lilv_node_is_float(value) || lilv_node_is_int(value))
                              ? (double)lilv_node_as_float(value)
                              : (double)NAN;
    lilv_node_free(value);
    return isfinite(number) ? number : (double)NAN;
}

static bool is_designated(const Reading* self, const Port* port, const char* uri)
{
    LilvNode* designation = get(self, port, LV2_CORE__designation);
    const bool is = designation && text_equal(lilv_node_as_string(designation), uri);
    lilv_node_free(designation);
    return is;
}

static const char* symbol_of(const LilvPlugin* plugin, const Port* port)
{
    return lilv_node_as_string(lilv_port_get_symbol(plugin, port->source));
}

/* Plugins may use aligned vectors on their buffers. */
static void* new_buffer(Arena* arena, size_t bytes)
{
    char* memory = ARENA_NEW(arena, char, bytes + 128);
    return memory ? memory + (64 - (uintptr_t)memory % 64) : NULL;
}

static bool read_atom_port(const Reading* self, Port* port)
{
    Ports* ports = self->ports;
    const double least =
        fmin(get_number(self, port, LV2_RESIZE_PORT__minimumSize) + 8, MOST_SEQUENCE_BYTES);
    port->capacity = least < MOST_SEQUENCE_BYTES ? (uint32_t)fmax(FEATURES_SEQUENCE_BYTES, least)
                                                 : FEATURES_SEQUENCE_BYTES;
    port->sequence = new_buffer(self->arena, port->capacity);
    const bool midi = ask(self, port, lilv_port_supports_event, LV2_MIDI__MidiEvent);
    port->takes_midi = port->is_input && midi;
    port->takes_position =
        port->is_input && ask(self, port, lilv_port_supports_event, LV2_TIME__Position);
    if (midi && !port->is_input && !ports->midi_out)
        ports->midi_out = port;
    ports->atoms[ports->atom_count++] = port;
    return port->sequence != NULL;
}

static bool read_port(const Reading* self, Port* port, uint32_t block_frames, Error* error)
{
    static const char* const classes[] = {[PORT_AUDIO] = LV2_CORE__AudioPort,
                                          [PORT_CV] = LV2_CORE__CVPort,
                                          [PORT_CONTROL] = LV2_CORE__ControlPort,
                                          [PORT_ATOM] = LV2_ATOM__AtomPort};
    while (port->type < PORT_UNKNOWN && !ask(self, port, lilv_port_is_a, classes[port->type]))
        port->type++;
    port->is_input = ask(self, port, lilv_port_is_a, LV2_CORE__InputPort);
    if (port->type == PORT_UNKNOWN)
        return ask(self, port, lilv_port_has_property, LV2_CORE__connectionOptional) ||
               FAIL(error, "the port '%s' of the LV2 plugin '%s' is of a kind that basin lacks",
                    symbol_of(self->plugin, port),
                    lilv_node_as_uri(lilv_plugin_get_uri(self->plugin)));
    if (port->type == PORT_ATOM)
        return read_atom_port(self, port) || FAIL_MEMORY(error);
    if (port->type == PORT_CONTROL && !port->is_input &&
        (is_designated(self, port, LV2_CORE__latency) ||
         ask(self, port, lilv_port_has_property, LV2_CORE__reportsLatency)))
        self->ports->latency = port;
    port->takes_tempo = port->type == PORT_CONTROL && port->is_input &&
                        is_designated(self, port, LV2_TIME__beatsPerMinute);
    port->samples = new_buffer(self->arena, block_frames * sizeof(float));
    return port->samples || FAIL_MEMORY(error);
}

static int by_value(const void* a, const void* b)
{
    const float first =
        lilv_node_as_float(lilv_scale_point_get_value(*(const LilvScalePoint* const*)a));
    const float second =
        lilv_node_as_float(lilv_scale_point_get_value(*(const LilvScalePoint* const*)b));
    return (first > second) - (first < second);
}

/* Its name, and what its values mean if they are few. */
static const char* help_for(const Reading* self, const Port* port)
{
    LilvNode* name = lilv_port_get_name(self->plugin, port->source);
    const char* help = arena_format(self->arena, "%s", name ? lilv_node_as_string(name) : "");
    lilv_node_free(name);
    LilvScalePoints* all = lilv_port_get_scale_points(self->plugin, port->source);
    const LilvScalePoint* points[MOST_LABELS];
    size_t count = 0;
    if (all && lilv_scale_points_size(all) <= MOST_LABELS)
        LILV_FOREACH(scale_points, i, all)
    points[count++] = lilv_scale_points_get(all, i);
    qsort((void*)points, count, sizeof(LilvScalePoint*), by_value);
    for (size_t i = 0; help && i < count; i++)
        help = arena_format(self->arena, "%s%s %g %s", help, i ? "," : ":",
                            (double)lilv_node_as_float(lilv_scale_point_get_value(points[i])),
                            lilv_node_as_string(lilv_scale_point_get_label(points[i])));
    lilv_scale_points_free(all);
    return help;
}

/* Bounds may be shares of the sample rate. A default is taken as it stands, as lilv's tools take
 * it.
 */
static void read_range(const Reading* self, const Port* port, BasinPort* described)
{
    const double scale =
        ask(self, port, lilv_port_has_property, LV2_CORE__sampleRate) ? self->rate_hz : 1;
    const double min = scale * text_number_meant((float)get_number(self, port, LV2_CORE__minimum));
    const double max = scale * text_number_meant((float)get_number(self, port, LV2_CORE__maximum));
    const double fallback = text_number_meant((float)get_number(self, port, LV2_CORE__default));
    if (min < max) {
        described->min = min;
        described->max = max;
    }
    described->fallback = isnan(fallback) ? basin_clamp(described, 0) : fallback;
    if (ask(self, port, lilv_port_has_property, LV2_CORE__integer) ||
        ask(self, port, lilv_port_has_property, LV2_CORE__toggled) ||
        ask(self, port, lilv_port_has_property, LV2_CORE__enumeration))
        described->kind = BASIN_STEPPED;
}

/* A symbol that is one of a node's own keys gets a _ at its end. */
static bool describe(const Reading* self, const Port* port, BasinPort* described)
{
    static const char* const keys[] = {"plugin", "lv2", "lv2_block", "preset", "midi"};
    const char *symbol = symbol_of(self->plugin, port), *ending = "";
    for (size_t i = 0; i < BASIN_COUNT(keys); i++)
        ending = text_alike(symbol, keys[i]) ? "_" : ending;
    *described = (BasinPort){.name = arena_format(self->arena, "%s%s", symbol, ending),
                             .unit = port->type == PORT_AUDIO ? "audio"
                                     : port->type == PORT_CV  ? "cv"
                                                              : NULL,
                             .help = help_for(self, port)};
    if (port->type == PORT_CONTROL)
        read_range(self, port, described);
    else if (port->type == PORT_CV && !isnan(get_number(self, port, LV2_CORE__default)))
        described->fallback = get_number(self, port, LV2_CORE__default);
    return described->name && described->help;
}

static bool describe_all(const Reading* self)
{
    Ports* ports = self->ports;
    BasinPort* outputs = ARENA_NEW(self->arena, BasinPort, ports->count);
    ports->node_inputs = ARENA_NEW(self->arena, BasinPort, ports->count);
    bool ok = outputs && ports->node_inputs;
    uint32_t inputs = 0;
    for (PortType type = PORT_AUDIO; type <= PORT_CONTROL; type++)
        for (Port* port = ports->list; ok && port < ports->list + ports->count; port++) {
            if (port->type != type)
                continue;
            ok = describe(self, port,
                          port->is_input ? &ports->node_inputs[inputs]
                                         : &outputs[ports->output_count]);
            *(port->is_input ? &ports->inputs[inputs++] : &ports->outputs[ports->output_count++]) =
                port;
        }
    if (ok && ports->midi_out)
        outputs[ports->output_count] = (BasinPort){.name = "midi", .kind = BASIN_MIDI};
    ports->node = (BasinPorts){ports->node_inputs, inputs, outputs,
                               ports->output_count + (ports->midi_out != NULL)};
    return ok;
}

bool ports_read(Ports* ports, Arena* arena, LilvWorld* world, const LilvPlugin* plugin,
                double rate_hz, uint32_t block_frames, Error* error)
{
    const Reading self = {ports, arena, world, plugin, rate_hz};
    ports->count = lilv_plugin_get_num_ports(plugin);
    ports->list = ARENA_NEW(arena, Port, ports->count);
    ports->inputs = ARENA_NEW(arena, Port*, ports->count);
    ports->outputs = ARENA_NEW(arena, Port*, ports->count);
    ports->atoms = ARENA_NEW(arena, Port*, ports->count);
    if (!ports->list || !ports->inputs || !ports->outputs || !ports->atoms)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < ports->count; i++) {
        ports->list[i].source = lilv_plugin_get_port_by_index(plugin, i);
        if (!read_port(&self, &ports->list[i], block_frames, error))
            return false;
    }
    return describe_all(&self) || FAIL_MEMORY(error);
}

int ports_find_input(const Ports* ports, const LilvPlugin* plugin, const char* symbol)
{
    for (uint32_t i = 0; i < ports->node.input_count; i++)
        if (text_equal(symbol_of(plugin, ports->inputs[i]), symbol))
            return (int)i;
    return -1;
}
