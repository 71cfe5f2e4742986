/* The steps of running one copy of a node. They are inline, since a cycle takes them every frame.
 */
#ifndef BASIN_ENGINE_RUN_UNIT_H
#define BASIN_ENGINE_RUN_UNIT_H

#include "engine/run/feed.h"

/* Each of a node's links after its inputs reads one row of messages. */
static inline void unit_hand_over_midi(const Unit* unit, Span span)
{
    const Node* node = unit->node;
    for (uint32_t frame = 0; frame < span.frames; frame++)
        for (uint32_t i = node->ports->input_count; i < node->link_count; i++) {
            BasinMidi message;
            if (basin_midi_from_sample(unit->feeds[i].sources->samples[span.first + frame],
                                       &message))
                node->events.midi(unit->instance, frame, message);
        }
}

static inline void unit_follow_leader(const Unit* unit, Span span)
{
    for (uint32_t i = 0; i < unit->node->ports->output_count; i++)
        memcpy(unit->rows[i] + span.first, unit->leader->rows[i] + span.first,
               span.frames * sizeof(float));
}

/* For a whole block: all inputs but those that its own cycle feeds. */
static inline void unit_feed(const Unit* unit, Span span)
{
    const Node* node = unit->node;
    for (uint32_t i = 0; i < node->ports->input_count; i++)
        if (node->links[i].expr ? !node->links[i].fed_back
                                : !unit->feeds[i].filled) /* a default is filled in once */
            unit->inputs[i] = feed_input(&unit->feeds[i], 0, span);
}

/* `at` is where the span lies in its block. */
static inline void unit_begin(const Unit* unit, uint32_t at, Span span)
{
    const Node* node = unit->node;
    if (node->link_count > node->ports->input_count)
        unit_hand_over_midi(unit, span);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        unit->outputs[i].samples =
            unit->rows[i] + (unit->outputs[i].flags & BASIN_OUTPUT_UNUSED ? at : span.first);
}

static inline void unit_end(const Unit* unit, uint32_t frames)
{
    const Node* node = unit->node;
    node_take_warnings(node, unit->instance);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED))
            keep_finite(unit->outputs[i].samples, frames, node->not_finite);
}

static inline void add_time(_Atomic uint64_t* total_ns, double seconds)
{
    atomic_fetch_add_explicit(total_ns, (uint64_t)(1e9 * seconds), memory_order_relaxed);
}

#endif
