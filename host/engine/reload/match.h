/* What each part of a graph was in the graph before it. Ports, controls and nodes match by name. */
#ifndef BASIN_ENGINE_RELOAD_MATCH_H
#define BASIN_ENGINE_RELOAD_MATCH_H

#include "engine/build/graph.h"

typedef struct NodeMatch {
    const Node* former; /* with the same plugin and settings, at the same rate; or NULL */
    bool follows; /* it reads the former's outputs during the fade, and then takes its state */
} NodeMatch;

typedef struct Match {
    Arena arena;
    NodeMatch* nodes;
    int *controls, *outputs; /* the index that each had, or -1 */
    bool* output_stays;      /* for each of the former's outputs */
} Match;

/* Fills a zeroed Match; call match_free() whatever the result. `former` may be playing. False if
   memory runs out. */
bool match_graphs(Match* match, const Graph* graph, const Graph* former, bool afresh);
void match_free(Match* match);

#endif
