/* What building makes of a patch: plugin instances, compiled expressions, and an order to run them
 * in. It holds no buffers and no time; engine/run adds those. */
#ifndef BASIN_ENGINE_BUILD_GRAPH_H
#define BASIN_ENGINE_BUILD_GRAPH_H

#include "engine/build/info.h"
#include "engine/build/loader.h"
#include "expr/expr.h"

#include <stdatomic.h>

/* Written when building, so that the audio thread only has to raise it. */
typedef struct Warning {
    const char* message;
    atomic_bool raised;
    bool fetched;
    struct Warning* next;
} Warning;

typedef enum VariableKind {
    VARIABLE_INPUT,
    VARIABLE_CONTROL,
    VARIABLE_NODE_OUTPUT,
    VARIABLE_TIME,
    VARIABLE_BPM,
    VARIABLE_BEAT,
    VARIABLE_NOTE,
    VARIABLE_HZ,
    VARIABLE_GATE,
    VARIABLE_VELOCITY,
    VARIABLE_BEND,
} VariableKind;

/* What an expression can read. */
typedef struct Variable {
    const char* name;
    VariableKind kind;
    uint32_t index; /* of the input, the control or the node */
    uint32_t port;
    bool read;
} Variable;

/* What drives a node's input or a patch's output. All copies share it. */
typedef struct Link {
    BasinExpr* expr;       /* NULL leaves the port at its default */
    const char* text;      /* then "" */
    const BasinPort* port; /* NULL for a patch's output */
    Warning* not_finite;
} Link;

typedef struct Node {
    EngineNode built;
    PatchNode source; /* with the keys as the plugin spells them */
    Library library;
    BasinPlugin view; /* `built.plugin`: the library's, but that a hidden setting has its prefix */
    /* One for each copy of its stage, once there are stages; the first is `built.instance`. One
       that a cross-fade has moved to the next engine leaves NULL. */
    void** instances;
    Link* links; /* one for each input */
    Warning* not_finite;
    Warning** warnings; /* the plugin's own, if it has that extension */
    uint32_t warning_count;
    uint32_t (*take_warning)(void* instance);
    uint32_t first_variable; /* of its outputs */
    uint32_t stage, place;   /* among the graph's stages, and among the stage's nodes */
} Node;

/* One node, or all nodes of a cycle in the file's order. */
typedef struct Stage {
    Node** nodes;
    uint32_t node_count;
    bool cyclic;
    /* 1 where the patch's input has no influence: every channel would compute the same. */
    uint32_t copies;
    uint32_t latency_frames;
} Stage;

typedef struct Output {
    EnginePort port;
    Link link;
} Output;

typedef struct Graph {
    Arena arena;
    const Patch* patch;
    EngineInfo info;
    uint32_t copies; /* of the patch: one for each channel */

    Node* nodes; /* in the patch's order */
    Variable* variables;
    Output* outputs; /* of one copy */
    Stage* stages;   /* each after those that it reads */
    uint32_t variable_count, output_count, stage_count;
    uint32_t depth; /* of the deepest expression */
    Warning *warnings, *input_not_finite;
} Graph;

/* Also of one that is zeroed, or half built. */
void graph_free(Graph* graph);

/* The graph's node with the same name, plugin and settings as `node` of another graph, or NULL.
   Once `node` has an instance, the two must also have been built alike. */
const Node* graph_find_equal_node(const Graph* graph, const Node* node);

/* Whether an expression mentions a variable whose kind lies from `first` to `last`. */
bool graph_reads(const Graph* graph, VariableKind first, VariableKind last);

/* A warning, not yet raised. NULL if memory runs out. */
Warning* graph_add_warning(Graph* graph, const char* message);

/* One that has been raised and not yet fetched, or NULL. */
const char* graph_next_warning(Graph* graph);

/* Real-time safe. */
static inline void warning_raise(Warning* warning)
{
    atomic_store_explicit(&warning->raised, true, memory_order_relaxed);
}

/* Real-time safe. Passes on what one of the node's instances has raised. */
static inline void node_take_warnings(const Node* node, void* instance)
{
    for (uint32_t i;
         node->warning_count && (i = node->take_warning(instance)) < node->warning_count;)
        warning_raise(node->warnings[i]);
}

static inline uint32_t node_copies(const Graph* graph, const Node* node)
{
    return graph->stages[node->stage].copies;
}

static inline uint32_t link_reference_count(const Link* link)
{
    return link->expr ? expr_reference_count(link->expr) : 0;
}

static inline Variable* link_variable(const Graph* graph, const Link* link, uint32_t reference)
{
    return &graph->variables[expr_reference(link->expr, reference)];
}

#endif
