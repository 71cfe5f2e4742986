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
    static const char* const roles[] = {"in", "out", "cv", "control", "latency", "events"};
    size_t size = 1, length = 0;
    for (const MappedPort* port = port_map->ports; port < port_map->ports + port_map->count; port++)
        size += strlen(roles[port->role]) + strlen(port->symbol) + 2;
    char* text = ARENA_NEW(arena, char, size);
    for (uint32_t i = 0; text && i < port_map->count; i++)
        length += (size_t)snprintf(text + length, size - length, "%s%s:%s", i ? " " : "",
                                   roles[port_map->ports[i].role], port_map->ports[i].symbol);
    port_map->signature = text;
    return text != NULL;
}

bool port_map_make(PortMap* port_map, Arena* arena, const EngineInfo* info, Error* error)
{
    port_map->outputs = info->input_count;
    port_map->controls = port_map->outputs + info->output_count;
    port_map->latency = port_map->controls + info->control_count;
    port_map->events = port_map->latency + 1;
    port_map->count = port_map->events + (info->reads_midi || info->reads_transport);
    if (port_map->count > MAX_PORTS)
        return FAIL(error, "the LV2 plugin would have %u ports, and may have at most %d",
                    port_map->count, MAX_PORTS);
    MappedPort* port = port_map->ports = ARENA_NEW(arena, MappedPort, port_map->count);
    if (!port)
        return FAIL_MEMORY(error);

    for (uint32_t i = 0; i < info->input_count; i++)
        *port++ = (MappedPort){ROLE_INPUT, i, info->inputs[i].name, NULL};
    for (uint32_t i = 0; i < info->output_count; i++)
        *port++ = (MappedPort){info->outputs[i].cv ? ROLE_CV : ROLE_OUTPUT, i,
                               info->outputs[i].name, NULL};
    for (uint32_t i = 0; i < info->control_count; i++)
        *port++ = (MappedPort){ROLE_CONTROL, i, info->controls[i].name, NULL};
    *port++ = (MappedPort){ROLE_LATENCY, 0, "latency", NULL};
    if (port_map->events < port_map->count)
        *port = (MappedPort){ROLE_EVENTS, 0, "events", NULL};
    return (give_symbols(port_map, arena) && sign(port_map, arena)) || FAIL_MEMORY(error);
}

float value_to_port(double value)
{
    return (float)fmax(-(double)FLT_MAX, fmin(value, (double)FLT_MAX));
}

double value_from_port(const PatchControl* control, float value)
{
    return value == value_to_port(control->value) ? control->value : text_number_meant(value);
}
