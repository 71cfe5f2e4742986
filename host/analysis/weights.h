/* The matrix of connections among the neurons of some nodes. */
#ifndef BASIN_ANALYSIS_WEIGHTS_H
#define BASIN_ANALYSIS_WEIGHTS_H

#include "analysis/neurons.h"

/* As in ext/weights.h, under the group's numbers. */
typedef struct Weights {
    double *matrix, *bias;
    const char* left_out; /* a node whose wires the matrix lacks, or NULL */
} Weights;

/* The nodes have the extension `weights`, and the engine has run for at least a frame. The patch's
   wires count between nodes that have `wiring`, by their slopes at that frame. False if memory runs
   out. */
bool weights_measure(Arena* arena, Engine* engine, const Group* group, Weights* weights);

#endif
