#include "engine/run/runtime.h"

bool runtime_init(Runtime* runtime, const Graph* graph, const EngineOptions* options)
{
    runtime->graph = graph;
    runtime->profiled = options->profiled;
    return performance_init(&runtime->performance, graph, options->bpm) &&
           buffers_init(&runtime->buffers, graph, &runtime->performance, options->live);
}

void runtime_free(Runtime* runtime)
{
    buffers_free(&runtime->buffers);
    performance_free(&runtime->performance);
}

void runtime_reset(Runtime* runtime)
{
    performance_rewind(&runtime->performance);
    runtime->position_told = false;
    const Buffers* buffers = &runtime->buffers;
    for (const Unit* unit = buffers->units; unit < buffers->units + buffers->unit_count; unit++) {
        const EngineNode* node = &unit->node->built;
        if (node->plugin->reset)
            node->plugin->reset(unit->instance);
        for (uint32_t i = 0; i < unit->node->ports->output_count; i++)
            unit->rows[i][-1] = 0;
    }
}

bool runtime_apply(Runtime* runtime, const Event* event, EventWriter out)
{
    runtime->position_told &= event->kind != EVENT_TRANSPORT;
    BasinMidi message;
    const bool is_midi = performance_read_midi(event, &message);
    for (uint32_t i = 0; is_midi && i < runtime->buffers.listener_count; i++) {
        const Unit* unit = runtime->buffers.listeners[i];
        if (unit->node->hears_input && !unit->leader)
            unit->node->events.midi(unit->instance, 0, message);
    }
    return performance_apply(&runtime->performance, event, out);
}

NodeLoad runtime_heaviest_node(Runtime* runtime)
{
    const Graph* graph = runtime->graph;
    NodeLoad load = {0};
    uint64_t most_ns = 0;
    for (const Node* node = graph->nodes; node < graph->nodes + graph->info.node_count; node++) {
        uint64_t spent_ns = 0;
        for (uint32_t copy = 0; copy < node_copies(graph, node); copy++)
            spent_ns += atomic_exchange(&buffers_unit(&runtime->buffers, node, copy)->spent_ns, 0);
        if (spent_ns > most_ns) {
            most_ns = spent_ns;
            load.node = &node->built;
        }
    }
    const double all_ns = (double)atomic_exchange(&runtime->spent_ns, 0);
    load.share = (double)most_ns / fmax(1, fmax(all_ns, (double)most_ns));
    return load;
}
