/* The inside of an engine, shared by the steps that build it and those that run it.
 *
 *   nodes.c     loads plugins and creates instances
 *   controls.c  makes the controls
 *   links.c     names the variables and compiles the expressions
 *   order.c     finds cycles and an order to run in
 *   wire.c      makes the copies for each channel, and their buffers
 *
 * What one part of the graph writes for another is a row: an input, the time, the beat, a node's
 * output or the patch's. Rows hold ENGINE_BLOCK_FRAMES, unless a pipeline has lengthened them. */
#ifndef BASIN_ENGINE_GRAPH_H
#define BASIN_ENGINE_GRAPH_H

#include "engine/engine.h"
#include "engine/glide.h"
#include "engine/keys.h"
#include "engine/loader.h"
#include "engine/song.h"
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

typedef struct Variable {
    VariableKind kind;
    uint32_t index; /* of the input, the control or the node */
    uint32_t port;
    bool read;
} Variable;

typedef struct Control {
    const PatchControl* source;
    Glide glide;
    _Atomic double target; /* the glide's, for other threads */
    atomic_int cc;
    const struct Control* former;
} Control;

/* What drives a node's input or a patch's output. All copies share it. */
typedef struct Link {
    BasinExpr* expr;       /* NULL leaves the port at its default */
    const char* text;      /* then "" */
    const BasinPort* port; /* NULL for a patch's output */
    Warning* not_finite;
} Link;

/* A link in one copy. */
typedef struct Feed {
    const Link* link;
    ExprSource* sources;
    float* buffer;  /* the latest block of a node's input, or the row of a patch's output */
    bool filled;    /* of a node's input: the whole buffer holds one value */
    bool succeeded; /* an output that the engine taking over has too */
} Feed;

/* A node in one copy. */
typedef struct Unit {
    struct Node* node;
    void* instance;
    /* What it owns. `instance` is `made`, until a takeover brings the former engine's own. The
       node's ports belong to `made`, so that stays. */
    void *made, *adopted;
    const struct Unit* leader; /* in the former engine, which computes its outputs for it */
    Feed* feeds;
    /* Of the outputs: rows, or just a block if nothing reads them. In a cycle, index -1 is the last
       sample that was computed. */
    float** buffers;
    BasinInput* inputs;
    BasinOutput* outputs;
} Unit;

typedef struct Node {
    EngineNode built;
    PatchNode* source; /* a copy, with the keys as the plugin spells them */
    Library library;
    Link* links; /* one for each input */
    Warning* not_finite;
    uint32_t first_variable; /* of its outputs */
    uint32_t stage;
    _Atomic uint64_t spent_ns;
    Unit* units;         /* one for each copy of its stage */
    struct Node* former; /* of the same name, plugin and settings */
    bool follows;        /* its units have leaders during the fade */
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

struct Engine {
    Arena arena;
    const Patch* patch;
    EngineInfo info;
    uint64_t seed;
    uint32_t copies;
    bool live, weighed;
    _Atomic uint64_t spent_ns;
    double first_bpm;
    bool (*abandoned)(void* data); /* NULL once it is built */
    void* abandoned_data;

    Node* nodes;
    Control* controls;
    Variable* variables;
    const char** names; /* of the variables */
    Names name_index;
    uint32_t variable_count;
    Output* outputs; /* of one copy */
    uint32_t output_count;
    Stage* stages;
    uint32_t stage_count;
    uint32_t depth; /* of the deepest expression */
    Warning *warnings, *input_not_finite;

    uint32_t row_frames;
    float* input_buffers; /* a row for each input */
    Feed* output_feeds;
    double* scratch;
    double *time_s, *beats; /* NULL if nothing reads them */
    uint64_t frame;
    Keys keys;
    Glide bend;
    Song song;
    EngineObserver observer;
    void* observer_data;

    /* A takeover. All that is `former` is valid only until the fade is over. */
    Engine* former;
    Feed** former_outputs;
    uint32_t fade_frames_left;
};

bool graph_load_nodes(Engine* engine, Error* error);
bool graph_make_controls(Engine* engine, Error* error);
bool graph_link(Engine* engine, const char* outputs, Error* error);
bool graph_order(Engine* engine, Error* error);
bool graph_wire(Engine* engine, Error* error);

/* How many bytes all rows take for each frame. */
size_t graph_row_bytes(const Engine* engine);

/* Gives the engine longer rows, before it has run. False if memory runs out. */
bool graph_lengthen_rows(Engine* engine, uint32_t frames);

/* Some frames of the rows, and the scratch of the thread that computes them. */
typedef struct Span {
    uint32_t first, frames;
    double* scratch;
    bool weighed;
} Span;

/* Room for the deepest expression, or NULL. */
double* graph_new_scratch(Engine* engine);

/* The three parts of a block. This checks the input rows, fills those of the time and the beat,
   and moves the engine's time on. */
void graph_run_sources(Engine* engine, uint32_t first, uint32_t frames);

/* These take up to ENGINE_BLOCK_FRAMES. Each writes only to what is its own, so different ones may
   run on different threads. */
void graph_run_stage(const Stage* stage, uint32_t copy, Span span);
void graph_run_output(const Feed* feed, Span span);

/* Computes up to ENGINE_BLOCK_FRAMES into the output feeds, from `offset` in the inputs on. */
void graph_run_block(Engine* engine, const float* const* inputs, size_t offset, uint32_t frames);

/* Time 0, for all but the nodes. */
void graph_rewind(Engine* engine);

/* The node of `former` with the same name, plugin and settings, or NULL. */
Node* graph_find_former(const Engine* former, const Node* node);

/* One more instance of a loaded node, or NULL. */
void* graph_create_instance(const Engine* engine, const Node* node, Error* error);

/* A warning, not yet raised, with the message in `text`. NULL if memory runs out. */
Warning* graph_warning(Engine* engine, const Error* text);

static inline uint32_t link_reference_count(const Link* link)
{
    return link->expr ? expr_reference_count(link->expr) : 0;
}

static inline Variable* link_variable(const Engine* engine, const Link* link, uint32_t reference)
{
    return &engine->variables[expr_reference(link->expr, reference)];
}

#endif
