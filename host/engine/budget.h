/* Refuses a patch that is too large as a whole, before the time and the memory are spent. */
#ifndef BASIN_ENGINE_BUDGET_H
#define BASIN_ENGINE_BUDGET_H

#include "engine/graph.h"

/* Before anything is built. `picks` are the outputs as EngineOptions has them. */
bool budget_check_outputs(const Engine* engine, const char* picks, Error* error);

/* When the settings have been read, and no node has been built. */
bool budget_check_nodes(const Engine* engine, Error* error);

/* When the stages are known, and no further channel has been built. */
bool budget_check_copies(const Engine* engine, Error* error);

#endif
