/* Makes each channel's copy of the graph, and points every reference at its buffer. */
#include "engine/graph.h"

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
    for (uint32_t i = 0; i < ports->output_count; i++) {
        float* buffer = ARENA_NEW(arena, float, 1 + ENGINE_BLOCK_FRAMES);
        if (!buffer)
            return false;
        unit->buffers[i] = buffer + 1;
        if (!engine->variables[node->first_variable + i].read)
            unit->outputs[i].flags = BASIN_OUTPUT_UNUSED;
    }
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
        unit->instance = copy ? graph_create_instance(engine, node, error) : node->built.instance;
        if (!unit->instance)
            return false;
        if (!make_unit(engine, node, unit))
            return FAIL_MEMORY(error);
    }
    return true;
}

/* `reader` is NULL for an output of the patch. */
static ExprSource source_of(const Engine* engine, const Variable* variable, const Node* reader,
                            uint32_t copy)
{
    if (variable->kind == VARIABLE_TIME)
        return (ExprSource){.precise = engine->time_s};
    if (variable->kind == VARIABLE_CONTROL)
        return (ExprSource){.constant = &engine->controls[variable->index]};
    if (variable->kind == VARIABLE_INPUT) {
        const size_t input = variable->index + copy; /* one of the two is 0 */
        return (ExprSource){.samples = engine->input_buffers + input * ENGINE_BLOCK_FRAMES};
    }
    const Node* node = &engine->nodes[variable->index];
    const Unit* unit = &node->units[engine->stages[node->stage].copies > 1 ? copy : 0];
    const bool delayed = reader && reader->stage == node->stage && node >= reader;
    return (ExprSource){.samples = unit->buffers[variable->port] - delayed};
}

static bool make_feed(Engine* engine, const Link* link, const Node* reader, uint32_t copy,
                      Feed* feed)
{
    feed->link = link;
    feed->buffer = ARENA_NEW(&engine->arena, float, ENGINE_BLOCK_FRAMES);
    feed->sources = ARENA_NEW(&engine->arena, ExprSource, link_reference_count(link));
    if (!feed->buffer || !feed->sources)
        return false;
    for (uint32_t i = 0; i < link_reference_count(link); i++)
        feed->sources[i] = source_of(engine, link_variable(engine, link, i), reader, copy);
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

static bool make_buffers(Engine* engine)
{
    const Patch* patch = engine->patch;
    Arena* arena = &engine->arena;
    engine->input_buffers =
        ARENA_NEW(arena, float, (size_t)engine->info.input_count* ENGINE_BLOCK_FRAMES);
    engine->output_feeds = ARENA_NEW(arena, Feed, engine->info.output_count);
    engine->controls = ARENA_NEW(arena, double, patch->control_count);
    engine->time_s = ARENA_NEW(arena, double, ENGINE_BLOCK_FRAMES);
    engine->scratch = arena_array(arena, engine->depth, ENGINE_BLOCK_FRAMES * sizeof(double));
    engine->input_not_finite =
        graph_warning(engine, &(Error){"the input holds NaN or infinity, which was replaced by 0"});
    for (uint32_t i = 0; engine->controls && i < patch->control_count; i++)
        engine->controls[i] = patch->controls[i].value;
    return engine->input_buffers && engine->output_feeds && engine->controls && engine->time_s &&
           engine->scratch && engine->input_not_finite;
}

bool graph_wire(Engine* engine, Error* error)
{
    const uint64_t outputs = (uint64_t)engine->copies * engine->output_count;
    if (outputs > ENGINE_MAX_CHANNELS)
        return FAIL(error, "that makes %llu output channels, and the limit is %d",
                    (unsigned long long)outputs, ENGINE_MAX_CHANNELS);
    engine->info.input_count = engine->copies * engine->patch->input_count;
    engine->info.output_count = (uint32_t)outputs;
    for (uint32_t i = 0; i < engine->patch->input_count; i++) /* the first variables */
        engine->info.reads_input |= engine->variables[i].read;
    for (uint32_t i = 0; i < engine->patch->node_count; i++)
        if (!make_units(engine, &engine->nodes[i], error))
            return false;
    return (make_buffers(engine) && make_ports(engine) && make_feeds(engine)) || FAIL_MEMORY(error);
}
