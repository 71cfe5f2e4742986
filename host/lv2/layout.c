#include "lv2/layout.h"

#include "util/text.h"

#include <float.h>
#include <stdio.h>

enum { MAX_PORTS = 4096 };

static bool is_taken(const Layout* layout, const char* symbol)
{
    for (uint32_t i = 0; i < layout->count; i++)
        if (layout->ports[i].symbol && text_equal(layout->ports[i].symbol, symbol))
            return true;
    return false;
}

static bool give_symbol(const Layout* layout, Arena* arena, LayoutPort* port)
{
    char* plain = arena_format(arena, "%s", port->name);
    for (char* dot = plain; dot && (dot = strchr(dot, '.'));)
        *dot = '_';
    const char* symbol = plain;
    for (unsigned number = 2; symbol && is_taken(layout, symbol); number++)
        symbol = arena_format(arena, "%s_%u", plain, number);
    port->symbol = symbol;
    return symbol != NULL;
}

/* Controls choose first, since sessions and presets are saved under their symbols. */
static bool give_symbols(const Layout* layout, Arena* arena)
{
    for (uint32_t i = layout->controls; i < layout->latency; i++)
        if (!give_symbol(layout, arena, &layout->ports[i]))
            return false;
    for (uint32_t i = 0; i < layout->count; i++)
        if (!layout->ports[i].symbol && !give_symbol(layout, arena, &layout->ports[i]))
            return false;
    return true;
}

static bool sign(Layout* layout, Arena* arena)
{
    static const char* const roles[] = {"in", "out", "cv", "control", "latency", "events"};
    size_t size = 1, length = 0;
    for (const LayoutPort* port = layout->ports; port < layout->ports + layout->count; port++)
        size += strlen(roles[port->role]) + strlen(port->symbol) + 2;
    char* text = ARENA_NEW(arena, char, size);
    for (uint32_t i = 0; text && i < layout->count; i++)
        length += (size_t)snprintf(text + length, size - length, "%s%s:%s", i ? " " : "",
                                   roles[layout->ports[i].role], layout->ports[i].symbol);
    layout->signature = text;
    return text != NULL;
}

bool layout_make(Layout* layout, Arena* arena, const EngineInfo* info, Error* error)
{
    layout->outputs = info->input_count;
    layout->controls = layout->outputs + info->output_count;
    layout->latency = layout->controls + info->control_count;
    layout->events = layout->latency + 1;
    layout->count = layout->events + (info->reads_midi || info->reads_song);
    if (layout->count > MAX_PORTS)
        return FAIL(error, "the LV2 plugin would have %u ports, and may have at most %d",
                    layout->count, MAX_PORTS);
    LayoutPort* port = layout->ports = ARENA_NEW(arena, LayoutPort, layout->count);
    if (!port)
        return FAIL_MEMORY(error);

    for (uint32_t i = 0; i < info->input_count; i++)
        *port++ = (LayoutPort){ROLE_INPUT, i, info->inputs[i].name, NULL};
    for (uint32_t i = 0; i < info->output_count; i++)
        *port++ = (LayoutPort){info->outputs[i].cv ? ROLE_CV : ROLE_OUTPUT, i,
                               info->outputs[i].name, NULL};
    for (uint32_t i = 0; i < info->control_count; i++)
        *port++ = (LayoutPort){ROLE_CONTROL, i, info->controls[i].name, NULL};
    *port++ = (LayoutPort){ROLE_LATENCY, 0, "latency", NULL};
    if (layout->events < layout->count)
        *port = (LayoutPort){ROLE_EVENTS, 0, "events", NULL};
    return (give_symbols(layout, arena) && sign(layout, arena)) || FAIL_MEMORY(error);
}

float layout_to_port(double value)
{
    return (float)fmax(-(double)FLT_MAX, fmin(value, (double)FLT_MAX));
}

double layout_from_port(const PatchControl* control, float value)
{
    return value == layout_to_port(control->value) ? control->value : text_number_meant(value);
}
