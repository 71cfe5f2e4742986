/* The life of an engine. */
#include "engine/graph.h"

#include "engine/budget.h"
#include "util/text.h"

#include <stdlib.h>

#define DEFAULT_BPM 120.0
#define BEND_GLIDE_S 0.005

Engine* engine_new(const Patch* patch, const EngineOptions* options, Error* error)
{
    const uint32_t copies = options->channels ? options->channels : 1;
    if (copies > 1 && patch->input_count != 1) {
        (void)FAIL(error, "only a patch with one input can run once per channel, and %s has %u",
                   patch->origin, patch->input_count);
        return NULL;
    }
    Engine* engine = calloc(1, sizeof *engine);
    if (!engine) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    engine->patch = patch;
    engine->info.rate_hz = options->rate_hz;
    engine->seed = options->seed;
    engine->copies = copies;
    engine->live = options->live;
    engine->weighed = options->weighed;
    engine->former = options->former;
    engine->abandoned = options->abandoned;
    engine->abandoned_data = options->abandoned_data;
    engine->info.node_count = patch->node_count;
    engine->first_bpm = options->bpm > 0 ? options->bpm : DEFAULT_BPM;
    glide_init(&engine->bend, 0, BEND_GLIDE_S, options->rate_hz);
    graph_rewind(engine);
    if (budget_check_outputs(engine, options->outputs, error) && graph_load_nodes(engine, error) &&
        graph_make_controls(engine, error) && graph_link(engine, options->outputs, error) &&
        graph_order(engine, error) && graph_wire(engine, error)) {
        engine->abandoned = NULL;
        return engine;
    }
    engine_free(engine);
    return NULL;
}

static void free_node(const Engine* engine, Node* node)
{
    const BasinPlugin* plugin = &node->library.plugin;
    for (uint32_t i = 0; node->links && i < node->built.ports->input_count; i++)
        expr_destroy(node->links[i].expr);
    for (uint32_t copy = 0; node->units && copy < engine->stages[node->stage].copies; copy++) {
        if (node->units[copy].made)
            plugin->destroy(node->units[copy].made);
        if (node->units[copy].adopted)
            plugin->destroy(node->units[copy].adopted);
    }
    if (!node->units && node->built.instance) /* the first unit would have owned it */
        plugin->destroy(node->built.instance);
    library_close(&node->library);
}

void engine_free(Engine* engine)
{
    if (!engine)
        return;
    for (uint32_t i = 0; engine->nodes && i < engine->patch->node_count; i++)
        free_node(engine, &engine->nodes[i]);
    for (uint32_t i = 0; i < engine->output_count; i++)
        expr_destroy(engine->outputs[i].link.expr);
    arena_free(&engine->arena);
    free(engine);
}

const EngineInfo* engine_info(const Engine* engine)
{
    return &engine->info;
}

int engine_find_port(const EnginePort* ports, uint32_t count, const char* name)
{
    for (uint32_t i = 0; i < count; i++)
        if (text_equal(ports[i].name, name))
            return (int)i;
    return -1;
}

void engine_observe(Engine* engine, EngineObserver observer, void* data)
{
    engine->observer = observer;
    engine->observer_data = data;
}

const float* engine_output(const Engine* engine, uint32_t index)
{
    return engine->output_feeds[index].buffer;
}

const float* engine_node_output(const Engine* engine, uint32_t node, uint32_t port)
{
    return engine->nodes[node].units[0].buffers[port];
}

const EngineNode* engine_node(const Engine* engine, uint32_t index)
{
    return &engine->nodes[index].built;
}

void engine_node_inputs(const Engine* engine, uint32_t index, double* inputs)
{
    const Node* node = &engine->nodes[index];
    for (uint32_t i = 0; i < node->built.ports->input_count; i++)
        inputs[i] = (double)node->units[0].feeds[i].buffer[0];
}

Warning* graph_warning(Engine* engine, const Error* text)
{
    Warning* warning = ARENA_NEW(&engine->arena, Warning, 1);
    const char* message = arena_format(&engine->arena, "%s", text->message);
    if (!warning || !message)
        return NULL;
    warning->message = message;
    warning->next = engine->warnings;
    engine->warnings = warning;
    return warning;
}

const char* engine_next_warning(Engine* engine)
{
    for (Warning* warning = engine->warnings; warning; warning = warning->next)
        if (!warning->fetched && atomic_load_explicit(&warning->raised, memory_order_relaxed)) {
            warning->fetched = true;
            return warning->message;
        }
    return NULL;
}
