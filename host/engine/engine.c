#include "engine/engine.h"

#include "engine/build/build.h"
#include "engine/reload/crossfade.h"
#include "engine/run/outbox.h"
#include "engine/run/render.h"
#include "util/denormals.h"

#include <stdlib.h>
#include <string.h>

struct Engine {
    Graph graph;
    Runtime runtime;
    Crossfade crossfade;
};

static bool make(Engine* engine, const Patch* patch, const EngineOptions* options, Error* error)
{
    Engine* former = options->former;
    if (!graph_build(&engine->graph, patch, options, former ? &former->graph : NULL, error))
        return false;
    return (runtime_init(&engine->runtime, &engine->graph, options) &&
            (!former || crossfade_plan(&engine->crossfade, &former->runtime, &engine->runtime,
                                       options->afresh))) ||
           FAIL_MEMORY(error);
}

bool engine_check_rate(double rate_hz, Error* error)
{
    return (rate_hz >= ENGINE_MIN_RATE_HZ && rate_hz <= ENGINE_MAX_RATE_HZ) ||
           FAIL(error, "the sample rate must lie between %d and %d Hz, not %.0f",
                ENGINE_MIN_RATE_HZ, ENGINE_MAX_RATE_HZ, rate_hz);
}

Engine* engine_new(const Patch* patch, const EngineOptions* options, Error* error)
{
    Engine* engine = calloc(1, sizeof *engine);
    if (engine ? make(engine, patch, options, error) : FAIL_MEMORY(error))
        return engine;
    engine_free(engine);
    return NULL;
}

void engine_free(Engine* engine)
{
    if (!engine)
        return;
    crossfade_free(&engine->crossfade);
    runtime_free(&engine->runtime);
    graph_free(&engine->graph);
    free(engine);
}

const EngineInfo* engine_info(const Engine* engine)
{
    return &engine->graph.info;
}

const Graph* engine_graph(const Engine* engine)
{
    return &engine->graph;
}

const EngineNode* engine_node(const Engine* engine, uint32_t index)
{
    return &engine->graph.nodes[index].built;
}

const EngineNode* engine_find_node(const Engine* engine, const char* name)
{
    const Name* found = names_match(&engine->graph.node_names, name);
    return found && found->index < engine->graph.info.node_count ? engine_node(engine, found->index)
                                                                 : NULL;
}

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

static void render_alone(Engine* engine, const Block* block, size_t offset, uint32_t frames)
{
    const AudioBuffers audio = block->audio;
    render_block(&engine->runtime, audio.inputs, offset, frames);
    outbox_empty(&engine->runtime, NULL, offset, frames, block->events_out);
    for (uint32_t i = 0; i < engine->graph.info.output_count; i++)
        if (audio_output(audio, i, offset))
            memcpy(audio_output(audio, i, offset), engine_output(engine, i),
                   frames * sizeof(float));
}

static void render(Engine* engine, const Block* block, size_t from, size_t to)
{
    const uint32_t mode = denormals_flush();
    for (uint32_t frames = 0; from < to; from += frames) {
        frames = (uint32_t)least(to - from, performance_span(&engine->runtime.performance));
        if (engine_is_crossfading(engine)) {
            frames = (uint32_t)least(frames, engine->crossfade.frames_left);
            frames =
                (uint32_t)least(frames, performance_span(&engine->crossfade.from->performance));
            crossfade_render(&engine->crossfade, block, from, frames);
        } else {
            render_alone(engine, block, from, frames);
        }
    }
    denormals_restore(mode);
}

uint32_t engine_process(Engine* engine, const Block* block)
{
    uint32_t malformed = 0;
    size_t done = 0;
    for (Event event; event_read(block->events_in, &event);) {
        const size_t frame = least(event.frame, block->frames);
        if (frame > done) {
            render(engine, block, done, frame);
            done = frame;
        }
        event.frame = (uint32_t)done;
        malformed += !engine_apply(engine, event, block->events_out);
    }
    render(engine, block, done, block->frames);
    return malformed;
}

void engine_run(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames)
{
    engine_process(engine, &(Block){.frames = frames, .audio = {inputs, outputs}});
}

bool engine_apply(Engine* engine, Event event, EventWriter out)
{
    return engine_is_crossfading(engine) ? crossfade_apply(&engine->crossfade, &event, out)
                                         : runtime_apply(&engine->runtime, &event, out);
}

void engine_release_notes(Engine* engine, uint32_t frame, EventWriter out)
{
    if (engine_is_crossfading(engine))
        outbox_release_notes(engine->crossfade.from, frame, out);
    outbox_release_notes(&engine->runtime, frame, out);
}

void engine_reset(Engine* engine)
{
    runtime_reset(&engine->runtime);
}

void engine_begin_crossfade(Engine* engine)
{
    crossfade_begin(&engine->crossfade);
}

bool engine_is_crossfading(const Engine* engine)
{
    return engine->crossfade.frames_left > 0;
}

double engine_control(const Engine* engine, uint32_t index)
{
    return atomic_load_explicit(&engine->runtime.performance.controls[index].target,
                                memory_order_relaxed);
}

int engine_control_cc(const Engine* engine, uint32_t index)
{
    return engine->runtime.performance.controls[index].cc;
}

const char* engine_next_warning(Engine* engine)
{
    return graph_next_warning(&engine->graph);
}

NodeLoad engine_heaviest_node(Engine* engine)
{
    return runtime_heaviest_node(&engine->runtime);
}

void engine_set_hook(Engine* engine, BlockHook hook)
{
    engine->runtime.hook = hook;
}

static const Unit* first_unit(const Engine* engine, uint32_t node)
{
    return buffers_unit(&engine->runtime.buffers, &engine->graph.nodes[node], 0);
}

const float* engine_output(const Engine* engine, uint32_t index)
{
    return engine->runtime.buffers.outputs[index].buffer;
}

const float* engine_node_output(const Engine* engine, uint32_t node, uint32_t port)
{
    return first_unit(engine, node)->rows[port];
}

void engine_node_inputs(const Engine* engine, uint32_t index, double* inputs)
{
    for (uint32_t i = 0; i < engine_node(engine, index)->ports->input_count; i++)
        inputs[i] = (double)first_unit(engine, index)->feeds[i].buffer[0];
}

Runtime* engine_runtime(Engine* engine)
{
    return &engine->runtime;
}
