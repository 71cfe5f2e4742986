/* Calls a plugin's `create`, and answers its questions. */
#ifndef BASIN_ENGINE_BUILD_CREATE_H
#define BASIN_ENGINE_BUILD_CREATE_H

#include "engine/build/steps.h"

/* Or NULL. */
void* create_instance(const Build* build, const Node* node, Error* error);

/* Gives their first instance to the nodes that gain from being built at the same time. One that
   fails is left without, for create_instance() to say why. */
void create_side_by_side(const Build* build);

#endif
