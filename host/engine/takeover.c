/* Carries out a takeover, as match.c planned it. Everything here is real-time safe. */
#include "engine/takeover.h"

#include "engine/denormals.h"
#include "engine/graph.h"

#include <string.h>

#define FADE_S 0.05

static uint32_t fade_frames(const Engine* engine)
{
    return (uint32_t)ceil(FADE_S * engine->info.rate_hz);
}

static void take_control(Engine* engine, uint32_t index)
{
    Control* control = &engine->controls[index];
    const Control* former = control->former;
    if (!former)
        return;
    if (former->source->cc == control->source->cc)
        control->cc = former->cc;
    if (former->source->value == control->source->value) {
        glide_continue(&control->glide, &former->glide);
        engine_set_control(engine, index, former->glide.target); /* the range may be new */
    }
}

static Unit* former_unit(const Engine* engine, const Node* node, uint32_t copy)
{
    return &node->former->units[engine->former->stages[node->former->stage].copies > 1 ? copy : 0];
}

static void take_unit(const Node* node, Unit* unit, const Unit* former)
{
    for (uint32_t i = 0; i < node->built.ports->output_count; i++)
        unit->buffers[i][-1] = former->buffers[i][-1];
    if (node->follows)
        unit->leader = former;
    else if (node->built.plugin->copy_state)
        node->built.plugin->copy_state(unit->instance, former->instance);
}

static void stop_following(const Node* node, Unit* unit, Unit* former)
{
    const BasinPlugin* plugin = node->built.plugin;
    unit->leader = NULL;
    if (plugin->copy_state) {
        plugin->copy_state(unit->instance, former->instance);
    } else {
        unit->instance = former->instance;
        *(former->adopted ? &former->adopted : &former->made) = NULL;
        unit->adopted = unit->instance;
    }
}

void takeover_begin(Engine* engine)
{
    const Engine* former = engine->former;
    engine->frame = former->frame;
    engine->keys = former->keys;
    engine->song = former->song;
    const double rate_hz = engine->info.rate_hz;
    if (rate_hz != former->info.rate_hz) {
        engine->frame = (uint64_t)((double)former->frame * rate_hz / former->info.rate_hz);
        engine->song = (Song){rate_hz, former->song.bpm, song_beat(&former->song, former->frame),
                              0,       engine->frame,    former->song.rolling};
    }
    glide_continue(&engine->bend, &former->bend);
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        take_control(engine, i);
    for (const Node* node = engine->nodes; node < engine->nodes + engine->info.node_count; node++)
        for (uint32_t copy = 0; node->former && copy < engine->stages[node->stage].copies; copy++)
            take_unit(node, &node->units[copy], former_unit(engine, node, copy));
    for (uint32_t i = 0; i < former->info.output_count; i++)
        former->output_feeds[i].succeeded = false;
    for (uint32_t i = 0; i < engine->info.output_count; i++)
        if (engine->former_outputs[i])
            engine->former_outputs[i]->succeeded = true;
    engine->fade_frames_left = fade_frames(engine);
}

uint32_t takeover_frames_left(const Engine* engine)
{
    return engine->fade_frames_left;
}

/* NULL is silence. The weights sum to 1, so what both sides share comes through bit for bit. */
static void blend(float* out, const Feed* from, const Feed* to, const float* weights,
                  uint32_t frames)
{
    for (uint32_t i = 0; i < frames; i++) {
        const double a = from ? (double)from->buffer[i] : 0, b = to ? (double)to->buffer[i] : 0;
        out[i] = (float)(a + (double)weights[i] * (b - a));
    }
}

static void fade_block(Engine* engine, EngineBuffers buffers, EngineBuffers old, uint32_t offset,
                       uint32_t frames)
{
    Engine* former = engine->former;
    graph_run_block(former, old.inputs, offset, frames);
    graph_run_block(engine, buffers.inputs, offset, frames);

    float weights[ENGINE_BLOCK_FRAMES];
    const double length = fade_frames(engine);
    for (uint32_t i = 0; i < frames; i++) { /* level at both ends, in slope and in curvature */
        const double x = 1 - (engine->fade_frames_left - i) / length;
        weights[i] = (float)(x * x * x * (10 + x * (6 * x - 15)));
    }
    for (uint32_t i = 0; i < engine->info.output_count; i++)
        blend(buffers.outputs[i] + offset, engine->former_outputs[i], &engine->output_feeds[i],
              weights, frames);
    for (uint32_t i = 0; i < former->info.output_count; i++)
        if (!former->output_feeds[i].succeeded)
            blend(old.outputs[i] + offset, &former->output_feeds[i], NULL, weights, frames);
    engine->fade_frames_left -= frames;
}

void takeover_run(Engine* engine, EngineBuffers buffers, EngineBuffers former, uint32_t frames)
{
    const uint32_t mode = denormals_flush();
    for (uint32_t done = 0; done < frames; done += ENGINE_BLOCK_FRAMES) {
        const uint32_t left = frames - done;
        fade_block(engine, buffers, former, done,
                   left < ENGINE_BLOCK_FRAMES ? left : ENGINE_BLOCK_FRAMES);
    }
    denormals_restore(mode);
    if (engine->fade_frames_left)
        return;
    for (const Node* node = engine->nodes; node < engine->nodes + engine->info.node_count; node++)
        for (uint32_t copy = 0; copy < engine->stages[node->stage].copies; copy++)
            if (node->units[copy].leader)
                stop_following(node, &node->units[copy], former_unit(engine, node, copy));
}
