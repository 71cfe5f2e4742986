#include "engine/run/buffers.h"

static bool make_unit(Buffers* buffers, const Node* node, uint32_t copy, bool all_outputs)
{
    const BasinPorts* ports = node->ports;
    Arena* arena = &buffers->arena;
    Unit* unit = buffers_unit(buffers, node, copy);
    unit->node = node;
    unit->instance = node->instances[copy];
    unit->feeds = ARENA_NEW(arena, Feed, node->link_count);
    unit->inputs = ARENA_NEW(arena, BasinInput, ports->input_count);
    unit->rows = ARENA_NEW(arena, float*, ports->output_count);
    unit->outputs = ARENA_NEW(arena, BasinOutput, ports->output_count);
    if (!unit->feeds || !unit->inputs || !unit->rows || !unit->outputs)
        return false;
    if (node_is_send(node) && copy < buffers->graph->stages[node->stage].voices)
        buffers->senders[buffers->sender_count++] = unit;
    if (node->events.midi || node->events.position)
        buffers->listeners[buffers->listener_count++] = unit;
    for (uint32_t i = 0; i < ports->output_count; i++)
        if (!all_outputs && !buffers->graph->variables[node->first_variable + i].read)
            unit->outputs[i].flags = BASIN_OUTPUT_UNUSED;
    return true;
}

static bool make_units(Buffers* buffers, bool all_outputs)
{
    const Graph* graph = buffers->graph;
    uint32_t count = 0;
    for (uint32_t i = 0; i < graph->stage_count; i++)
        count += graph->stages[i].copies * graph->stages[i].node_count;
    buffers->units = ARENA_NEW(&buffers->arena, Unit, count);
    buffers->stage_units = ARENA_NEW(&buffers->arena, Unit*, graph->stage_count);
    buffers->senders = ARENA_NEW(&buffers->arena, Unit*, count);
    buffers->listeners = ARENA_NEW(&buffers->arena, Unit*, count);
    if (!buffers->units || !buffers->stage_units || !buffers->senders || !buffers->listeners)
        return false;
    for (uint32_t i = 0; i < graph->stage_count; i++) {
        buffers->stage_units[i] = buffers->units + buffers->unit_count;
        buffers->unit_count += graph->stages[i].copies * graph->stages[i].node_count;
    }
    for (const Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++)
        for (uint32_t copy = 0; copy < node_copies(graph, node); copy++)
            if (!make_unit(buffers, node, copy, all_outputs))
                return false;
    return true;
}

/* A glide would take a choice through those between, and make a trigger late. */
static ExprSource glide_source(const Glide* glide, const BasinPort* port)
{
    if (port && (port->kind == BASIN_STEPPED || port->kind == BASIN_TRIGGER))
        return (ExprSource){.constant = &glide->target};
    return (ExprSource){.precise = glide->row, .steady = &glide->steady};
}

/* clang-format off */
static ExprSource key_source(const Performance* now, const Voice* voice, VariableKind kind, const BasinPort* port)
{
    static const double first_voice = 0;
    switch (kind) {
    case VARIABLE_NOTE:     return (ExprSource){.constant = voice ? &voice->note : &now->keyboard.note};
    case VARIABLE_HZ:       return (ExprSource){.constant = voice ? &voice->hz : &now->keyboard.hz};
    case VARIABLE_GATE:     return (ExprSource){.constant = voice ? &voice->gate : &now->keyboard.gate};
    case VARIABLE_VELOCITY: return (ExprSource){.constant = voice ? &voice->velocity : &now->keyboard.velocity};
    case VARIABLE_BEND:     return glide_source(voice ? &voice->bend : &now->bend, port);
    case VARIABLE_PRESSURE: return glide_source(voice ? &voice->pressure : &now->pressure, port);
    default:                return (ExprSource){.constant = voice ? &voice->number : &first_voice};
    }
}
/* clang-format on */

/* `reader` is NULL for an output of the patch. */
static ExprSource source_of(const Buffers* buffers, const Link* link, uint32_t reference,
                            const Node* reader, Seat seat)
{
    const Performance* now = buffers->performance;
    const Variable* variable = link_variable(buffers->graph, link, reference);
    const uint32_t input = variable->index + seat.channel; /* for an input, one of the two is 0 */
    const Voice* voice = link->voicing ? buffers_voices(buffers, link->voicing) + seat.voice : NULL;
    /* clang-format off */
    switch (variable->kind) {
    case VARIABLE_INPUT:    return (ExprSource){.samples = buffers_input(buffers, input)};
    case VARIABLE_CONTROL:  return glide_source(&now->controls[variable->index].glide, link->port);
    case VARIABLE_TIME:     return (ExprSource){.precise = buffers->time_s};
    case VARIABLE_BPM:      return (ExprSource){.constant = &now->transport.bpm};
    case VARIABLE_BEAT:     return (ExprSource){.precise = buffers->beats};
    case VARIABLE_BAR:      return (ExprSource){.precise = buffers->bars};
    case VARIABLE_ROLLING:  return (ExprSource){.constant = &now->rolling};
    case VARIABLE_NODE_OUTPUT: break;
    default:                return key_source(now, voice, variable->kind, link->port);
    }
    /* clang-format on */
    const Node* node = &buffers->graph->nodes[variable->index];
    const uint32_t copy = stage_copy(&buffers->graph->stages[node->stage], seat);
    const bool delayed = reader && reader->stage == node->stage && node >= reader;
    return (ExprSource){.samples =
                            buffers_unit(buffers, node, copy)->rows[variable->port] - delayed};
}

static bool make_loop(Buffers* buffers, const Node* reader, Feed* feed)
{
    enum { LONGEST = 256 }; /* since each of its parts takes a row */
    const Link* link = feed->link;
    if (feed->loop || !link->fed_back || link->adds_voices || expr_length(link->expr) > LONGEST)
        return true;
    bool fed_back[LONGEST] = {0};
    for (uint32_t i = 0; i < link_reference_count(link); i++)
        fed_back[i] = link_source_in_stage(buffers->graph, link, i, reader->stage) != NULL;
    feed->loop =
        expr_loop_new(&buffers->arena, link->expr, feed->sources, fed_back, ENGINE_BLOCK_FRAMES);
    return feed->loop != NULL;
}

/* A feed that exists is pointed at the new rows. */
static bool make_feed(Buffers* buffers, const Link* link, const Node* reader, Seat seat, Feed* feed)
{
    const uint32_t references = link_reference_count(link);
    if (!feed->link) {
        feed->link = link;
        feed->sources = ARENA_NEW(&buffers->arena, ExprSource, (size_t)references * link->voices);
    }
    if (!reader || !feed->buffer)
        feed->buffer =
            ARENA_NEW(&buffers->arena, float, reader ? ENGINE_BLOCK_FRAMES : buffers->row_frames);
    if (!feed->buffer || !feed->sources)
        return false;
    if (link->adds_voices)
        feed->voices = buffers_voices(buffers, link->voicing);
    ExprSource* source = feed->sources;
    for (uint32_t k = 0; k < link->voices; k++, seat.voice++)
        for (uint32_t i = 0; i < references; i++)
            *source++ = source_of(buffers, link, i, reader, seat);
    return !reader || make_loop(buffers, reader, feed);
}

static bool make_feeds(Buffers* buffers)
{
    const Graph* graph = buffers->graph;
    for (const Node* node = graph->nodes; node < graph->nodes + graph->node_count; node++)
        for (uint32_t copy = 0; copy < node_copies(graph, node); copy++)
            for (uint32_t i = 0; i < node->link_count; i++)
                if (!make_feed(buffers, &node->links[i], node,
                               stage_seat(&graph->stages[node->stage], copy),
                               &buffers_unit(buffers, node, copy)->feeds[i]))
                    return false;
    for (uint32_t i = 0; i < graph->info.output_count; i++)
        if (!make_feed(buffers, &graph->outputs[i % graph->output_count].link, NULL,
                       (Seat){.channel = graph->sided ? i : i / graph->output_count},
                       &buffers->outputs[i]))
            return false;
    return true;
}

static bool make_row(Buffers* buffers, VariableKind kind, double** row)
{
    if (!graph_reads(buffers->graph, kind, kind))
        return true;
    *row = ARENA_NEW(&buffers->arena, double, buffers->row_frames);
    return *row != NULL;
}

static bool make_unit_rows(Buffers* buffers, const Unit* unit)
{
    for (uint32_t i = 0; i < unit->node->ports->output_count; i++) {
        const bool unused = unit->outputs[i].flags & BASIN_OUTPUT_UNUSED;
        if (unused && unit->rows[i])
            continue;
        float* row = ARENA_NEW(&buffers->arena, float, 1 + buffers->row_frames);
        if (!row)
            return false;
        unit->rows[i] = row + 1;
    }
    return true;
}

bool buffers_lengthen_rows(Buffers* buffers, uint32_t frames)
{
    if (frames <= buffers->row_frames)
        return true;
    buffers->row_frames = frames;
    for (uint32_t i = 0; i < buffers->unit_count; i++)
        if (!make_unit_rows(buffers, &buffers->units[i]))
            return false;
    buffers->inputs =
        arena_array(&buffers->arena, buffers->graph->info.input_count, frames * sizeof(float));
    return buffers->inputs && make_row(buffers, VARIABLE_TIME, &buffers->time_s) &&
           make_row(buffers, VARIABLE_BEAT, &buffers->beats) &&
           make_row(buffers, VARIABLE_BAR, &buffers->bars) && make_feeds(buffers);
}

size_t buffers_frame_bytes(const Buffers* buffers)
{
    size_t rows = buffers->graph->info.input_count + buffers->graph->info.output_count;
    for (const Unit* unit = buffers->units; unit < buffers->units + buffers->unit_count; unit++)
        for (uint32_t i = 0; i < unit->node->ports->output_count; i++)
            rows += !(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED);
    return rows * sizeof(float) + (buffers->time_s ? sizeof(double) : 0) +
           (buffers->beats ? sizeof(double) : 0) + (buffers->bars ? sizeof(double) : 0);
}

double* buffers_new_scratch(Buffers* buffers)
{
    return arena_array(&buffers->arena, buffers->graph->depth + 1 /* for the sum of voices */,
                       ENGINE_BLOCK_FRAMES * sizeof(double));
}

bool buffers_init(Buffers* buffers, const Graph* graph, const Performance* performance,
                  bool all_outputs)
{
    buffers->graph = graph;
    buffers->performance = performance;
    buffers->outputs = ARENA_NEW(&buffers->arena, Feed, graph->info.output_count);
    buffers->scratch = buffers_new_scratch(buffers);
    return buffers->outputs && buffers->scratch && make_units(buffers, all_outputs) &&
           buffers_lengthen_rows(buffers, ENGINE_BLOCK_FRAMES);
}

void buffers_free(Buffers* buffers)
{
    for (const Unit* unit = buffers->units; unit && unit < buffers->units + buffers->unit_count;
         unit++)
        if (unit->adopted)
            unit->node->built.plugin->destroy(unit->instance);
    arena_free(&buffers->arena);
}
