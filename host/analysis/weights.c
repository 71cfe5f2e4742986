#include "analysis/weights.h"

#include <string.h>

#define NUDGE 1e-4

/* A node's neurons by its ports; NULL without the extension `wiring`. */
typedef struct Factors {
    Member member;
    double *encoders, *decoders;
} Factors;

static bool take_own(Arena* arena, const Engine* engine, Factors* factors, const Group* group,
                     const Weights* weights)
{
    const EngineNode* node = factors->member.node;
    const size_t n = factors->member.neurons, first = factors->member.first;
    const size_t inputs = node->ports->input_count, outputs = node->ports->output_count;
    double* values = ARENA_NEW(arena, double, inputs);
    if (!values)
        return false;
    engine_node_inputs(engine, factors->member.index, values);
    const BasinWiring* wiring = node_extension(node, BASIN_EXTENSION_WIRING);
    if (!wiring) {
        const BasinWeights* own = node_extension(node, BASIN_EXTENSION_WEIGHTS);
        double* block = group->count == 1 ? weights->matrix : ARENA_NEW(arena, double, n* n);
        if (!block || !own->fill(node->instance, values, block, weights->bias + first))
            return false;
        for (size_t i = 0; group->count > 1 && i < n; i++)
            memcpy(weights->matrix + (first + i) * group->neurons + first, block + i * n,
                   n * sizeof *block);
        return true;
    }
    factors->encoders = ARENA_NEW(arena, double, n* inputs);
    factors->decoders = ARENA_NEW(arena, double, n* outputs);
    for (size_t i = 0; factors->encoders && factors->decoders && i < n; i++) {
        double* encoder = factors->encoders + i * inputs;
        weights->bias[first + i] =
            wiring->neuron(node->instance, (uint32_t)i, encoder, factors->decoders + i * outputs);
        for (size_t k = 0; k < inputs; k++)
            weights->bias[first + i] += encoder[k] * values[k];
    }
    return factors->encoders && factors->decoders;
}

/* One input of a node, with the present value of each variable that it reads. */
typedef struct Wire {
    const Factors* to;
    uint32_t input;
    const BasinExpr* expr;
    double* values;
} Wire;

static void add_wire(const Wire* wire, uint32_t variable, const Factors* from, uint32_t output,
                     size_t neurons, const Weights* weights)
{
    const double now = wire->values[variable];
    wire->values[variable] = now + NUDGE;
    const double above = expr_evaluate(wire->expr, wire->values);
    wire->values[variable] = now - NUDGE;
    const double slope = (above - expr_evaluate(wire->expr, wire->values)) / (2 * NUDGE);
    wire->values[variable] = now;
    const Factors* to = wire->to;
    for (size_t i = 0; isfinite(slope) && i < to->member.neurons; i++) {
        const double gain =
            slope * to->encoders[i * to->member.node->ports->input_count + wire->input];
        double* row = weights->matrix + (to->member.first + i) * neurons + from->member.first;
        weights->bias[to->member.first + i] -= gain * now;
        for (size_t j = 0; j < from->member.neurons; j++)
            row[j] += gain * from->decoders[j * from->member.node->ports->output_count + output];
    }
}

static bool is_first_mention(const BasinExpr* expr, uint32_t reference)
{
    for (uint32_t k = 0; k < reference; k++)
        if (expr_reference(expr, k) == expr_reference(expr, reference))
            return false;
    return true;
}

static void add_input(const Runtime* runtime, Wire wire, const Factors* all, const Group* group,
                      Weights* weights)
{
    const Graph* graph = runtime->graph;
    const Unit* unit = buffers_unit(&runtime->buffers, &graph->nodes[wire.to->member.index], 0);
    const Feed* feed = &unit->feeds[wire.input];
    wire.expr = feed->link->expr;
    for (uint32_t k = 0; k < link_reference_count(feed->link); k++) {
        const ExprSource* source = &feed->sources[k];
        wire.values[expr_reference(wire.expr, k)] =
            source->samples ? (double)*source->samples
                            : *(source->precise ? source->precise : source->constant);
    }
    for (uint32_t k = 0; k < link_reference_count(feed->link); k++) {
        const Variable* variable = link_variable(graph, feed->link, k);
        for (const Factors* from = all; from < all + group->count; from++) {
            if (variable->kind != VARIABLE_NODE_OUTPUT || variable->index != from->member.index ||
                !is_first_mention(wire.expr, k))
                continue;
            if (from->decoders && wire.to->encoders)
                add_wire(&wire, expr_reference(wire.expr, k), from, variable->port, group->neurons,
                         weights);
            else
                weights->left_out = (from->decoders ? wire.to : from)->member.node->name;
        }
    }
}

bool weights_measure(Arena* arena, Engine* engine, const Group* group, Weights* weights)
{
    const Runtime* runtime = engine_runtime(engine);
    *weights = (Weights){ARENA_NEW(arena, double, (size_t)group->neurons * group->neurons),
                         ARENA_NEW(arena, double, group->neurons), NULL};
    Factors* all = ARENA_NEW(arena, Factors, group->count);
    double* values = ARENA_NEW(arena, double, runtime->graph->variable_count);
    if (!weights->matrix || !weights->bias || !all || !values)
        return false;
    for (uint32_t i = 0; i < group->count; i++) {
        all[i] = (Factors){.member = group->members[i]};
        if (!take_own(arena, engine, &all[i], group, weights))
            return false;
    }
    for (const Factors* to = all; to < all + group->count; to++)
        for (uint32_t input = 0; input < to->member.node->ports->input_count; input++)
            add_input(runtime, (Wire){to, input, NULL, values}, all, group, weights);
    return true;
}
