/* What building makes of a patch: plugin instances, compiled expressions, and an order to run them
 * in. It holds no buffers and no time; engine/run adds those. */
#ifndef BASIN_ENGINE_BUILD_GRAPH_H
#define BASIN_ENGINE_BUILD_GRAPH_H

#include "engine/build/info.h"
#include "engine/build/loader.h"
#include "expr/expr.h"
#include "util/team.h"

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
    VARIABLE_BAR,
    VARIABLE_ROLLING, /* which has no name in expressions */
    VARIABLE_NOTE,
    VARIABLE_HZ,
    VARIABLE_GATE,
    VARIABLE_VELOCITY,
    VARIABLE_BEND,
    VARIABLE_PRESSURE,
    VARIABLE_VOICE,
} VariableKind;

/* What an expression can read. */
typedef struct Variable {
    const char* name;
    VariableKind kind;
    uint32_t index; /* of the input, the control or the node */
    uint32_t port;
    bool read;
} Variable;

/* The voices of one patch. */
typedef struct Voicing {
    const char* name; /* the prefix of its nodes */
    uint32_t count;
    bool may_sleep;
    double echo_s; /* for which a voice may be silent, and then sound again */
} Voicing;

/* What drives a node's input or a patch's output. All copies share it. */
typedef struct Link {
    BasinExpr* expr; /* NULL leaves the port at its default */
    Place place;
    const BasinPort* port; /* NULL for a patch's output */
    Warning* not_finite;
    Voicing* voicing; /* whose keys it reads, or NULL for the one keyboard */
    bool fed_back;    /* it reads a node of its own cycle */
    bool sums;        /* it leaves those voices */
    bool adds_voices; /* it does, and they differ */
    uint32_t voices;  /* then all of them, and otherwise 1 */
} Link;

#define SEND_PREFIX "send " /* of a send's name as a node, since a node may have the same */

typedef struct Node {
    EngineNode built;
    PatchNode source;            /* with the keys as the plugin spells them */
    const struct Scope* scope;   /* only while building */
    Voicing* voicing;            /* of that scope */
    const BasinPlugin* built_in; /* or NULL, if it has a library */
    Library library;
    BasinPlugin view; /* `built.plugin`: the library's, but that a hidden setting has its prefix */
    /* One for each copy of its stage, once there are stages; the first is `built.instance`. One
       that a cross-fade has moved to the next engine leaves NULL. */
    void** instances;
    const BasinPorts* ports; /* all of them; `built.ports` lacks an output of MIDI */
    BasinPorts signal_ports;
    BasinEvents events;            /* zeroed if it has no such extension */
    const BasinTogether* together; /* or NULL */
    const BasinAhead* ahead; /* or NULL, unless its cycle feeds it through its first input alone */
    bool hears_input;        /* the patch's MIDI */
    Link* links; /* one for each input, and then for each source of MIDI that it names */
    uint32_t link_count;
    Warning* not_finite;
    Warning** warnings; /* the plugin's own, if it has that extension */
    uint32_t warning_count;
    uint32_t (*take_warning)(void* instance);
    uint32_t first_variable; /* of its outputs */
    uint32_t stage, place;   /* among the graph's stages, and among the stage's nodes */
} Node;

/* One node; a few that can run together; or all nodes of a cycle, in the file's order. */
typedef struct Stage {
    Node** nodes;
    uint32_t node_count;
    bool cyclic;
    /* NULL, unless every way round the cycle passes a node with `ahead`. Then the places of all
       nodes, each after those without it that it reads. */
    uint32_t* block_order;
    /* Each is 1 where the patch's input, or the keys, have no influence: all would compute the
     * same.
     */
    uint32_t channels, voices;
    Voicing* voicing; /* if the keys have */
    uint32_t copies;  /* the voices of the first channel, then of the next */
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
    Team* team;      /* or NULL */
    uint32_t copies; /* of the patch: one for each channel */
    bool sided;      /* the first copy gives only its first output, and the second its second */

    /* In the patch's order, with those of an included patch in its place. The sends and sums come
       after the `info.node_count` others. */
    Node* nodes;
    Names node_names;
    Voicing* voicings;
    uint32_t node_count, voicing_count;
    Variable* variables;
    Output* outputs; /* of one copy */
    Stage* stages;   /* each after those that it reads */
    uint32_t variable_count, output_count, stage_count;
    uint32_t depth; /* of the deepest expression */
    Warning *warnings, *input_not_finite;
    Warning** idle_controls; /* for each control: NULL, unless moving it has no effect */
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

/* Adds one that is raised. False if memory runs out. */
bool graph_warn(Graph* graph, const char* message);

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

/* Where one copy's output stands among the engine's, or -1 if it is left out. */
static inline int graph_output_place(const Graph* graph, uint32_t output, uint32_t copy)
{
    if (graph->sided)
        return output == copy ? (int)output : -1;
    return (int)(copy * graph->output_count + output);
}

static inline bool node_is_send(const Node* node)
{
    return node->source.kind >= SEND_NOTE;
}

static inline uint32_t link_reference_count(const Link* link)
{
    return link->expr ? expr_reference_count(link->expr) : 0;
}

static inline Variable* link_variable(const Graph* graph, const Link* link, uint32_t reference)
{
    return &graph->variables[expr_reference(link->expr, reference)];
}

/* The node that a reference reads, if that belongs to the stage; or NULL. */
static inline const Node* link_source_in_stage(const Graph* graph, const Link* link,
                                               uint32_t reference, uint32_t stage)
{
    const Variable* variable = link_variable(graph, link, reference);
    const Node* node =
        variable->kind == VARIABLE_NODE_OUTPUT ? &graph->nodes[variable->index] : NULL;
    return node && node->stage == stage ? node : NULL;
}

/* The voices between which one of a link's variables differs, or NULL. Its node has a stage. */
static inline Voicing* link_voicing(const Graph* graph, const Link* link, const Variable* variable)
{
    if (variable->kind == VARIABLE_NODE_OUTPUT)
        return graph->stages[graph->nodes[variable->index].stage].voicing;
    return variable->kind >= VARIABLE_NOTE ? link->voicing : NULL;
}

#endif
