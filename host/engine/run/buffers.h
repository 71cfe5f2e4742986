/* The memory that samples flow through, for each channel's and voice's copy of a graph. Every name
 * in an expression is pointed at its row here, once, so that running looks nothing up. */
#ifndef BASIN_ENGINE_RUN_BUFFERS_H
#define BASIN_ENGINE_RUN_BUFFERS_H

#include "engine/build/graph.h"
#include "engine/run/performance.h"
#include "expr/loop.h"

/* A link in one copy. */
typedef struct Feed {
    const Link* link;
    ExprSource* sources; /* for each of the link's voices in turn */
    ExprLoop* loop;      /* if its cycle feeds it; but not for a sum of voices, or a huge one */
    Voice* voices;       /* that it adds up, or NULL */
    float* buffer;       /* the latest block of a node's input, or the row of a patch's output */
    bool filled;         /* of a node's input: the whole buffer holds one value */
} Feed;

/* A node in one copy. */
typedef struct Unit {
    const Node* node;
    void* instance; /* the node's own for this copy; or, if `adopted`, one that the unit owns */
    bool adopted;
    const struct Unit* leader; /* during a cross-fade, one that computes its outputs for it */
    bool leads;                /* it is such a one */
    Feed* feeds;
    /* Of the outputs; just a block long if nothing reads them. In a cycle, index -1 is the last
       sample that was computed. */
    float** rows;
    BasinInput* inputs;
    BasinOutput* outputs;
    _Atomic uint64_t spent_ns;
} Unit;

typedef struct Buffers {
    Arena arena;
    const Graph* graph;
    const Performance* performance;

    Unit* units; /* stage by stage, and within a stage copy by copy */
    uint32_t unit_count;
    Unit** stage_units;          /* where each stage's begin */
    Unit **senders, **listeners; /* the sends of the first channel, and all that take events */
    uint32_t sender_count, listener_count;

    uint32_t row_frames;
    float* inputs;                 /* a row for each */
    Feed* outputs;                 /* of all copies */
    double *time_s, *beats, *bars; /* NULL if nothing reads them */
    double* scratch;
} Buffers;

/* Fills zeroed buffers; call buffers_free() whatever the result. With `all_outputs`, nodes compute
   even those that nothing reads. False if memory runs out. */
bool buffers_init(Buffers* buffers, const Graph* graph, const Performance* performance,
                  bool all_outputs);
void buffers_free(Buffers* buffers);

/* How many bytes all rows take for each frame. */
size_t buffers_frame_bytes(const Buffers* buffers);

/* Makes the rows longer, before anything has run. False if memory runs out. */
bool buffers_lengthen_rows(Buffers* buffers, uint32_t frames);

/* Room for the deepest expression, for one more thread; or NULL. */
double* buffers_new_scratch(Buffers* buffers);

/* Where a unit stands among the copies. */
typedef struct Seat {
    uint32_t channel, voice;
} Seat;

static inline Seat stage_seat(const Stage* stage, uint32_t copy)
{
    return (Seat){.channel = copy / stage->voices, .voice = copy % stage->voices};
}

/* The copy that serves a seat. One may serve all channels, or all voices. */
static inline uint32_t stage_copy(const Stage* stage, Seat seat)
{
    return seat.channel % stage->channels * stage->voices + seat.voice % stage->voices;
}

static inline Voice* buffers_voices(const Buffers* buffers, const Voicing* voicing)
{
    return buffers->performance->voices[voicing - buffers->graph->voicings].list;
}

/* A node with one copy serves all. */
static inline Unit* buffers_unit(const Buffers* buffers, const Node* node, uint32_t copy)
{
    const Stage* stage = &buffers->graph->stages[node->stage];
    const size_t before = stage->copies > 1 ? (size_t)copy * stage->node_count : 0;
    return buffers->stage_units[node->stage] + before + node->place;
}

static inline float* buffers_input(const Buffers* buffers, uint32_t index)
{
    return buffers->inputs + (size_t)index * buffers->row_frames;
}

#endif
