/* Turns a plugin's reason for not building into an error at its place in the patch. */
#ifndef BASIN_ENGINE_BUILD_REFUSAL_H
#define BASIN_ENGINE_BUILD_REFUSAL_H

#include "engine/build/graph.h"

/* An empty `cause` is given a message. */
void refusal_explain(const Node* node, BasinError* cause, Error* error);

#endif
