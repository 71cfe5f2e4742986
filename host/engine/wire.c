/* Makes each channel's copy of the graph, and points every reference at its buffer. */
#include "engine/graph.h"

#include "engine/budget.h"

static bool make_unit(Engine* engine, Node* node, Unit* unit)
{
    const BasinPorts* ports = node->built.ports;
    Arena* arena = &engine->arena;
    unit->node = node;
    unit->feeds = ARENA_NEW(arena, Feed, ports->input_count);
    unit->inputs = ARENA_NEW(arena, BasinInput, ports->input_count);
    unit->buffers = ARENA_NEW(arena, float*, ports->output_count);
    unit->outputs = ARENA_NEW(arena, BasinOutput, ports->output_count);
    if (!unit->feeds || !unit->inputs || !unit->buffers || !unit->outputs)
        return false;
    for (uint32_t i = 0; i < ports->output_count; i++)
        if (!engine->live && !engine->variables[node->first_variable + i].read)
            unit->outputs[i].flags = BASIN_OUTPUT_UNUSED;
    return true;
}

static bool make_units(Engine* engine, Node* node, Error* error)
{
    const uint32_t copies = engine->stages[node->stage].copies;
    node->units = ARENA_NEW(&engine->arena, Unit, copies);
    if (!node->units)
        return FAIL_MEMORY(error);
    for (uint32_t copy = 0; copy < copies; copy++) {
        Unit* unit = &node->units[copy];
        unit->instance = unit->made =
            copy ? graph_create_instance(engine, node, error) : node->built.instance;
        if (!unit->instance)
            return false;
        if (!make_unit(engine, node, unit))
            return FAIL_MEMORY(error);
    }
    return true;
}

/* A glide would take a choice through those between, and make a trigger late. */
static ExprSource glide_source(const Glide* glide, const BasinPort* port)
{
    if (port && (port->kind == BASIN_STEPPED || port->kind == BASIN_TRIGGER))
        return (ExprSource){.constant = &glide->target};
    return (ExprSource){.precise = glide->row, .steady = &glide->steady};
}

/* `reader` is NULL for an output of the patch. */
static ExprSource source_of(const Engine* engine, const Link* link, uint32_t reference,
                            const Node* reader, uint32_t copy)
{
    const Variable* variable = link_variable(engine, link, reference);
    const size_t input = variable->index + copy; /* for an input, one of the two is 0 */
    /* clang-format off */
    switch (variable->kind) {
    case VARIABLE_INPUT:    return (ExprSource){.samples = engine->input_buffers + input * engine->row_frames};
    case VARIABLE_CONTROL:  return glide_source(&engine->controls[variable->index].glide, link->port);
    case VARIABLE_TIME:     return (ExprSource){.precise = engine->time_s};
    case VARIABLE_BPM:      return (ExprSource){.constant = &engine->song.bpm};
    case VARIABLE_BEAT:     return (ExprSource){.precise = engine->beats};
    case VARIABLE_NOTE:     return (ExprSource){.constant = &engine->keys.note};
    case VARIABLE_HZ:       return (ExprSource){.constant = &engine->keys.hz};
    case VARIABLE_GATE:     return (ExprSource){.constant = &engine->keys.gate};
    case VARIABLE_VELOCITY: return (ExprSource){.constant = &engine->keys.velocity};
    case VARIABLE_BEND:     return glide_source(&engine->bend, link->port);
    case VARIABLE_NODE_OUTPUT: break;
    }
    /* clang-format on */
    const Node* node = &engine->nodes[variable->index];
    const Unit* unit = &node->units[engine->stages[node->stage].copies > 1 ? copy : 0];
    const bool delayed = reader && reader->stage == node->stage && node >= reader;
    return (ExprSource){.samples = unit->buffers[variable->port] - delayed};
}

/* A feed that exists is pointed at the new rows. */
static bool make_feed(Engine* engine, const Link* link, const Node* reader, uint32_t copy,
                      Feed* feed)
{
    if (!feed->link) {
        feed->link = link;
        feed->sources = ARENA_NEW(&engine->arena, ExprSource, link_reference_count(link));
    }
    if (!reader || !feed->buffer)
        feed->buffer =
            ARENA_NEW(&engine->arena, float, reader ? ENGINE_BLOCK_FRAMES : engine->row_frames);
    if (!feed->buffer || !feed->sources)
        return false;
    for (uint32_t i = 0; i < link_reference_count(link); i++)
        feed->sources[i] = source_of(engine, link, i, reader, copy);
    return true;
}

static bool make_feeds(Engine* engine)
{
    for (const Node* node = engine->nodes; node < engine->nodes + engine->patch->node_count; node++)
        for (uint32_t copy = 0; copy < engine->stages[node->stage].copies; copy++)
            for (uint32_t i = 0; i < node->built.ports->input_count; i++)
                if (!make_feed(engine, &node->links[i], node, copy, &node->units[copy].feeds[i]))
                    return false;
    for (uint32_t i = 0; i < engine->info.output_count; i++)
        if (!make_feed(engine, &engine->outputs[i % engine->output_count].link, NULL,
                       i / engine->output_count, &engine->output_feeds[i]))
            return false;
    return true;
}

static bool name_copy(Engine* engine, EnginePort port, uint32_t copy, EnginePort* named)
{
    *named = port;
    if (engine->copies > 1)
        named->name = arena_format(&engine->arena, "%s_%u", port.name, copy + 1);
    return named->name != NULL;
}

static bool make_ports(Engine* engine)
{
    const Patch* patch = engine->patch;
    EngineInfo* info = &engine->info;
    EnginePort* inputs = ARENA_NEW(&engine->arena, EnginePort, info->input_count);
    EnginePort* outputs = ARENA_NEW(&engine->arena, EnginePort, info->output_count);
    info->inputs = inputs;
    info->outputs = outputs;
    bool ok = inputs && outputs;
    for (uint32_t copy = 0; ok && copy < engine->copies; copy++) {
        for (uint32_t i = 0; ok && i < patch->input_count; i++)
            ok = name_copy(engine, (EnginePort){patch->inputs[i], false}, copy, inputs++);
        for (uint32_t i = 0; ok && i < engine->output_count; i++)
            ok = name_copy(engine, engine->outputs[i].port, copy, outputs++);
    }
    return ok;
}

static bool reads(const Engine* engine, VariableKind first, VariableKind last)
{
    for (uint32_t i = 0; i < engine->variable_count; i++)
        if (engine->variables[i].read && engine->variables[i].kind >= first &&
            engine->variables[i].kind <= last)
            return true;
    return false;
}

static bool make_row(Engine* engine, VariableKind kind, double** row)
{
    if (!reads(engine, kind, kind))
        return true;
    *row = ARENA_NEW(&engine->arena, double, engine->row_frames);
    return *row != NULL;
}

static bool make_unit_rows(Engine* engine, const Unit* unit)
{
    for (uint32_t i = 0; i < unit->node->built.ports->output_count; i++) {
        const bool unused = unit->outputs[i].flags & BASIN_OUTPUT_UNUSED;
        if (unused && unit->buffers[i])
            continue;
        float* buffer = ARENA_NEW(&engine->arena, float, 1 + engine->row_frames);
        if (!buffer)
            return false;
        unit->buffers[i] = buffer + 1;
    }
    return true;
}

bool graph_lengthen_rows(Engine* engine, uint32_t frames)
{
    if (frames <= engine->row_frames)
        return true;
    engine->row_frames = frames;
    for (const Node* node = engine->nodes; node < engine->nodes + engine->patch->node_count; node++)
        for (uint32_t copy = 0; copy < engine->stages[node->stage].copies; copy++)
            if (!make_unit_rows(engine, &node->units[copy]))
                return false;
    engine->input_buffers =
        arena_array(&engine->arena, engine->info.input_count, frames * sizeof(float));
    return engine->input_buffers && make_row(engine, VARIABLE_TIME, &engine->time_s) &&
           make_row(engine, VARIABLE_BEAT, &engine->beats) && make_feeds(engine);
}

size_t graph_row_bytes(const Engine* engine)
{
    size_t rows = engine->info.input_count + engine->info.output_count;
    for (uint32_t i = 0; i < engine->variable_count; i++) {
        const Variable* variable = &engine->variables[i];
        if (variable->kind == VARIABLE_NODE_OUTPUT && (variable->read || engine->live))
            rows += engine->stages[engine->nodes[variable->index].stage].copies;
    }
    return rows * sizeof(float) + (engine->time_s ? sizeof(double) : 0) +
           (engine->beats ? sizeof(double) : 0);
}

double* graph_new_scratch(Engine* engine)
{
    return arena_array(&engine->arena, engine->depth, ENGINE_BLOCK_FRAMES * sizeof(double));
}

static bool make_buffers(Engine* engine)
{
    engine->output_feeds = ARENA_NEW(&engine->arena, Feed, engine->info.output_count);
    engine->former_outputs = ARENA_NEW(&engine->arena, Feed*, engine->info.output_count);
    engine->scratch = graph_new_scratch(engine);
    engine->input_not_finite =
        graph_warning(engine, &(Error){"the input holds NaN or infinity, which was replaced by 0"});
    return engine->output_feeds && engine->former_outputs && engine->scratch &&
           engine->input_not_finite && graph_lengthen_rows(engine, ENGINE_BLOCK_FRAMES);
}

bool graph_wire(Engine* engine, Error* error)
{
    if (!budget_check_copies(engine, error))
        return false;
    engine->info.input_count = engine->copies * engine->patch->input_count;
    engine->info.output_count = engine->copies * engine->output_count;
    engine->info.reads_input = reads(engine, VARIABLE_INPUT, VARIABLE_INPUT);
    engine->info.reads_song = reads(engine, VARIABLE_BPM, VARIABLE_BEAT);
    engine->info.reads_midi |= reads(engine, VARIABLE_NOTE, VARIABLE_BEND);
    for (uint32_t i = 0; i < engine->patch->node_count; i++)
        if (!make_units(engine, &engine->nodes[i], error))
            return false;
    return (make_buffers(engine) && make_ports(engine)) || FAIL_MEMORY(error);
}
