/* A graph while it runs: its buffers, and all that changes with time outside the plugins.
 *
 * What one part of the graph writes for another is a row: an input, the time, the beat, a node's
 * output or the patch's. Rows hold ENGINE_BLOCK_FRAMES, unless a pipeline has lengthened them. */
#ifndef BASIN_ENGINE_RUN_RUNTIME_H
#define BASIN_ENGINE_RUN_RUNTIME_H

#include "engine/build/graph.h"
#include "engine/run/buffers.h"
#include "engine/run/performance.h"

/* Called by the thread that runs the engine, after each block of up to ENGINE_BLOCK_FRAMES. */
typedef struct BlockHook {
    void (*call)(void* data, uint32_t frames);
    void* data;
} BlockHook;

typedef struct Runtime {
    const Graph* graph;
    Performance performance;
    Buffers buffers;
    BlockHook hook;
    bool position_told; /* to the nodes that take events */
    bool profiled;
    _Atomic uint64_t spent_ns; /* on all blocks, if profiled */
} Runtime;

/* Fills a zeroed runtime, which must not move from then on. Call runtime_free() whatever the
   result, and before the graph is freed. False if memory runs out. */
bool runtime_init(Runtime* runtime, const Graph* graph, const EngineOptions* options);
void runtime_free(Runtime* runtime);

/* Real-time safe. Back to time 0, with no key held. Controls keep their values. */
void runtime_reset(Runtime* runtime);

/* Real-time safe. As performance_apply(), and the nodes that take events hear of it too. */
bool runtime_apply(Runtime* runtime, const Event* event, EventWriter out);

typedef struct NodeLoad {
    const EngineNode* node; /* or NULL, if there is none or it has not run */
    double share;           /* of the time that all blocks took */
} NodeLoad;

/* Since the last call, which one other thread may make. A node counts with its inputs' expressions.
 */
NodeLoad runtime_heaviest_node(Runtime* runtime);

#endif
