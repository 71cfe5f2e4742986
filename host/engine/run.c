/* Runs the graph. Everything here is real-time safe. */
#include "engine/graph.h"

#include "engine/denormals.h"

#include <float.h>
#include <string.h>

static void raise_warning(Warning* warning)
{
    atomic_store_explicit(&warning->raised, true, memory_order_relaxed);
}

/* A NaN must not reach a plugin's state, where it would stay for good. */
static void keep_finite(float* samples, uint32_t frames, Warning* warning)
{
    int bad = 0;
    for (uint32_t i = 0; i < frames; i++)
        bad |= !(fabsf(samples[i]) <= FLT_MAX);
    if (!bad)
        return;
    raise_warning(warning);
    for (uint32_t i = 0; i < frames; i++)
        if (!isfinite(samples[i]))
            samples[i] = 0;
}

/* A parameter that is infinite goes to the end of its range, and all else to the default. */
static float to_sample(const Link* link, double value)
{
    if (fabs(value) <= (double)FLT_MAX)
        return (float)value;
    raise_warning(link->not_finite);
    if (!link->port)
        return 0;
    const bool bounded = !isnan(value) && link->port->min < link->port->max;
    return (float)(bounded ? basin_clamp(link->port, value) : link->port->fallback);
}

/* Computes part of a feed's buffer, and gives whether the value is constant. */
static bool run_feed(const Engine* engine, Feed* feed, uint32_t first, uint32_t frames)
{
    const Link* link = feed->link;
    if (link->expr &&
        !expr_evaluate_block(link->expr, feed->sources, first, frames, engine->scratch)) {
        for (uint32_t i = 0; i < frames; i++)
            feed->buffer[first + i] = to_sample(link, engine->scratch[i]);
        feed->filled = false;
        return false;
    }
    const float value =
        link->expr ? to_sample(link, engine->scratch[0]) : (float)link->port->fallback;
    if (!feed->filled || feed->buffer[0] != value)
        for (uint32_t i = 0; i < ENGINE_BLOCK_FRAMES; i++)
            feed->buffer[i] = value;
    feed->filled = true;
    return true;
}

static void run_unit(const Engine* engine, const Unit* unit, uint32_t first, uint32_t frames)
{
    const EngineNode* node = &unit->node->built;
    if (unit->leader) {
        for (uint32_t i = 0; i < node->ports->output_count; i++)
            memcpy(unit->buffers[i] + first, unit->leader->buffers[i] + first,
                   frames * sizeof(float));
        return;
    }
    for (uint32_t i = 0; i < node->ports->input_count; i++) {
        const bool constant = run_feed(engine, &unit->feeds[i], first, frames);
        unit->inputs[i] =
            (BasinInput){unit->feeds[i].buffer + first, constant ? BASIN_INPUT_CONSTANT : 0};
    }
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        unit->outputs[i].samples = unit->buffers[i] + first;
    node->plugin->run(unit->instance, unit->inputs, unit->outputs, frames);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED))
            keep_finite(unit->outputs[i].samples, frames, unit->node->not_finite);
}

/* A cycle runs a sample at a time, so that its delay is one sample at any block size. */
static void run_cycle(const Engine* engine, const Stage* stage, uint32_t copy, uint32_t frames)
{
    for (uint32_t frame = 0; frame < frames; frame++)
        for (uint32_t n = 0; n < stage->node_count; n++)
            run_unit(engine, &stage->nodes[n]->units[copy], frame, 1);
    for (uint32_t n = 0; n < stage->node_count; n++) {
        const Node* node = stage->nodes[n];
        for (uint32_t i = 0; i < node->built.ports->output_count; i++)
            node->units[copy].buffers[i][-1] = node->units[copy].buffers[i][frames - 1];
    }
}

static void run_sources(Engine* engine, const float* const* inputs, size_t offset, uint32_t frames)
{
    for (size_t i = 0; i < engine->info.input_count; i++) {
        float* buffer = engine->input_buffers + i * ENGINE_BLOCK_FRAMES;
        if (inputs && inputs[i])
            memcpy(buffer, inputs[i] + offset, frames * sizeof(float));
        else
            memset(buffer, 0, frames * sizeof(float));
        keep_finite(buffer, frames, engine->input_not_finite);
    }
    for (uint32_t i = 0; engine->time_s && i < frames; i++)
        engine->time_s[i] = (double)(engine->frame + i) / engine->info.rate_hz;
    for (uint32_t i = 0; engine->beats && i < frames; i++)
        engine->beats[i] = song_beat(&engine->song, engine->frame + i);
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        glide_run(&engine->controls[i].glide, frames);
    glide_run(&engine->bend, frames);
}

void graph_run_block(Engine* engine, const float* const* inputs, size_t offset, uint32_t frames)
{
    run_sources(engine, inputs, offset, frames);
    for (const Stage* stage = engine->stages; stage < engine->stages + engine->stage_count; stage++)
        for (uint32_t copy = 0; copy < stage->copies; copy++) {
            if (stage->cyclic)
                run_cycle(engine, stage, copy, frames);
            else
                run_unit(engine, &stage->nodes[0]->units[copy], 0, frames);
        }

    for (uint32_t i = 0; i < engine->info.output_count; i++)
        run_feed(engine, &engine->output_feeds[i], 0, frames);
    engine->frame += frames;
    if (engine->observer)
        engine->observer(engine->observer_data, engine, frames);
}

void engine_run(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames)
{
    const uint32_t mode = denormals_flush();
    for (size_t done = 0; done < frames; done += ENGINE_BLOCK_FRAMES) {
        const size_t left = frames - done;
        const uint32_t count = left < ENGINE_BLOCK_FRAMES ? (uint32_t)left : ENGINE_BLOCK_FRAMES;
        graph_run_block(engine, inputs, done, count);
        for (uint32_t i = 0; i < engine->info.output_count; i++)
            memcpy(outputs[i] + done, engine->output_feeds[i].buffer, count * sizeof(float));
    }
    denormals_restore(mode);
}

void graph_rewind(Engine* engine)
{
    engine->frame = 0;
    engine->song =
        (Song){.rate_hz = engine->info.rate_hz, .bpm = engine->first_bpm, .rolling = true};
    keys_reset(&engine->keys);
    glide_jump(&engine->bend, 0);
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        glide_jump(&engine->controls[i].glide, engine->controls[i].glide.target);
}

void engine_reset(Engine* engine)
{
    graph_rewind(engine);
    for (const Node* node = engine->nodes; node < engine->nodes + engine->patch->node_count; node++)
        for (uint32_t copy = 0; copy < engine->stages[node->stage].copies; copy++) {
            const Unit* unit = &node->units[copy];
            if (node->built.plugin->reset)
                node->built.plugin->reset(unit->instance);
            for (uint32_t i = 0; i < node->built.ports->output_count; i++)
                unit->buffers[i][-1] = 0;
        }
}
