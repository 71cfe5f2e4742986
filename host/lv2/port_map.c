#include "lv2/port_map.h"

#include "util/text.h"

#include <float.h>
#include <stdio.h>

enum { MAX_PORTS = 4096 };

static bool is_taken(const PortMap* port_map, const char* symbol)
{
    for (uint32_t i = 0; i < port_map->count; i++)
        if (port_map->ports[i].symbol && text_equal(port_map->ports[i].symbol, symbol))
            return true;
    return false;
}

/* A symbol has only ASCII letters, digits and _, so Greek letters are spelt out. */
static const char* in_ascii(Arena* arena, const char* name)
{
    static const char* const greek[] = {
        "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
        "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
        "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
    char *plain = ARENA_NEW(arena, char, 4 * strlen(name) + 1), *end = plain;
    for (; plain && *name; name += text_step(name)) {
        const unsigned code = text_character(name), letter = (code | 0x20) - 0x3b1;
        if (letter < BASIN_COUNT(greek))
            end = stpcpy(end, greek[letter]);
        else
            *end++ = (char)(code == '.' || code > 0x7f ? '_' : code);
    }
    return plain;
}

static bool give_symbol(const PortMap* port_map, Arena* arena, MappedPort* port)
{
    const char* plain = in_ascii(arena, port->name);
    const char* symbol = plain;
    for (unsigned number = 2; symbol && is_taken(port_map, symbol); number++)
        symbol = arena_format(arena, "%s_%u", plain, number);
    port->symbol = symbol;
    return symbol != NULL;
}

/* Controls choose first, since sessions and presets are saved under their symbols. */
static bool give_symbols(const PortMap* port_map, Arena* arena)
{
    for (uint32_t i = port_map->controls; i < port_map->latency; i++)
        if (!give_symbol(port_map, arena, &port_map->ports[i]))
            return false;
    for (uint32_t i = 0; i < port_map->count; i++)
        if (!port_map->ports[i].symbol && !give_symbol(port_map, arena, &port_map->ports[i]))
            return false;
    return true;
}

static bool sign(PortMap* port_map, Arena* arena)
{
    static const char* const roles[] = {"in",      "out",    "cv",   "control",
                                        "latency", "events", "midi", "enabled"};
    size_t size = 1, length = 0;
    for (const MappedPort* port = port_map->ports; port < port_map->ports + port_map->count; port++)
        size += strlen(roles[port->role]) + strlen(port->symbol) + 2;
    char* text = ARENA_NEW(arena, char, size);
    for (uint32_t i = 0; text && i < port_map->count; i++) {
        const MappedPort* port = &port_map->ports[port_map->by_lv2_index[i]];
        length += (size_t)snprintf(text + length, size - length, "%s%s:%s", i ? " " : "",
                                   roles[port->role], port->symbol);
    }
    port_map->signature = text;
    return text != NULL;
}

enum { FREE = MAX_PORTS };

static void place(const PortMap* port_map, uint32_t port, uint32_t lv2_index)
{
    port_map->ports[port].lv2_index = lv2_index;
    port_map->by_lv2_index[lv2_index] = port;
}

/* An index is that of the patch as it is written, with one channel and its own outputs. */
static bool place_asked(const PortMap* port_map, const EngineInfo* info, Error* error)
{
    for (uint32_t i = 0; i < info->control_count; i++) {
        const PatchControl* control = &info->controls[i];
        if (control->index < 0)
            continue;
        const uint32_t index = (uint32_t)(control->index + port_map->shift);
        if (index >= port_map->count)
            return FAIL(
                error,
                "the control '%s' has the index %d, and the LV2 plugin's ports go from 0 to %u",
                control->name, control->index, port_map->count - 1 - (uint32_t)port_map->shift);
        const uint32_t rival = port_map->by_lv2_index[index];
        if (rival != FREE)
            return FAIL(error, "the controls '%s' and '%s' both have the index %d",
                        port_map->ports[rival].name, control->name, control->index);
        place(port_map, port_map->controls + i, index);
    }
    return true;
}

/* What came to basin or a plugin after their first release comes after all that was there. */
static uint32_t lateness(const MappedPort* port, const EngineInfo* info)
{
    return port->role == ROLE_ENABLED
               ? 2
               : port->role == ROLE_CONTROL && info->controls[port->index].late;
}

static bool give_indices(PortMap* port_map, Arena* arena, const EngineInfo* info, Error* error)
{
    port_map->by_lv2_index = ARENA_NEW(arena, uint32_t, port_map->count);
    if (!port_map->by_lv2_index)
        return FAIL_MEMORY(error);
    for (uint32_t i = 0; i < port_map->count; i++)
        port_map->ports[i].lv2_index = port_map->by_lv2_index[i] = FREE;
    if (!place_asked(port_map, info, error))
        return false;
    for (uint32_t late = 0, next = 0; late <= 2; late++)
        for (uint32_t i = 0; i < port_map->count; i++) {
            const MappedPort* port = &port_map->ports[i];
            if (port->lv2_index != FREE || lateness(port, info) != late)
                continue;
            while (port_map->by_lv2_index[next] != FREE)
                next++;
            place(port_map, i, next);
        }
    return true;
}

bool port_map_make(PortMap* port_map, Arena* arena, const EngineInfo* info, bool cv, Error* error)
{
    port_map->outputs = info->input_count;
    port_map->controls = port_map->outputs + info->output_count;
    port_map->latency = port_map->controls + info->control_count;
    port_map->events = port_map->latency + 1;
    port_map->midi_out = port_map->events + (info->reads_midi || info->reads_transport);
    port_map->enabled = port_map->midi_out + info->sends_midi;
    port_map->count = port_map->enabled + 1;
    port_map->shift = (int)port_map->controls - (int)info->patch_port_count;
    if (port_map->count > MAX_PORTS)
        return FAIL(error, "the LV2 plugin would have %u ports, and may have at most %d",
                    port_map->count, MAX_PORTS);
    MappedPort* port = port_map->ports = ARENA_NEW(arena, MappedPort, port_map->count);
    if (!port)
        return FAIL_MEMORY(error);

    for (uint32_t i = 0; i < info->input_count; i++)
        *port++ = (MappedPort){ROLE_INPUT, i, info->inputs[i].name, NULL, 0};
    for (uint32_t i = 0; i < info->output_count; i++)
        *port++ = (MappedPort){cv && info->outputs[i].cv ? ROLE_CV : ROLE_OUTPUT, i,
                               info->outputs[i].name, NULL, 0};
    for (uint32_t i = 0; i < info->control_count; i++)
        *port++ = (MappedPort){ROLE_CONTROL, i, info->controls[i].name, NULL, 0};
    *port++ = (MappedPort){ROLE_LATENCY, 0, "latency", NULL, 0};
    if (port_map->events < port_map->midi_out)
        *port++ = (MappedPort){ROLE_EVENTS, 0, "events", NULL, 0};
    if (info->sends_midi)
        *port++ = (MappedPort){ROLE_MIDI_OUT, 0, "midi_out", NULL, 0};
    *port = (MappedPort){ROLE_ENABLED, 0, "enabled", NULL, 0};
    return give_indices(port_map, arena, info, error) &&
           ((give_symbols(port_map, arena) && sign(port_map, arena)) || FAIL_MEMORY(error));
}

float value_to_port(double value)
{
    return (float)fmax(-(double)FLT_MAX, fmin(value, (double)FLT_MAX));
}

double value_from_port(const PatchControl* control, float value)
{
    return value == value_to_port(control->value) ? control->value : text_number_meant(value);
}
