/* From a patch to a graph. This may allocate, take time and fail. */
#ifndef BASIN_ENGINE_BUILD_BUILD_H
#define BASIN_ENGINE_BUILD_BUILD_H

#include "engine/build/graph.h"

/* Fills a zeroed graph; call graph_free() whatever the result. Nodes that `former` has too, at the
   same rate, may copy what they would otherwise solve for. It may be NULL, or playing.
   Any thread may call this. Those of a process take turns at creating instances. */
bool graph_build(Graph* graph, const Patch* patch, const EngineOptions* options,
                 const Graph* former, Error* error);

#endif
