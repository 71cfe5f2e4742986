/* Which node the scope looks into, and which two of its outputs it plots. */
#ifndef BASIN_SCOPE_CHOICE_H
#define BASIN_SCOPE_CHOICE_H

#include "engine/engine.h"

typedef struct Choice {
    const EngineNode* node; /* NULL if the patch has none */
    uint32_t index;
    uint32_t ports[2]; /* the same twice for an output against its own past */
} Choice;

/* `node` and `xy` are what the user asked for, or NULL; with neither it cannot fail. */
bool choice_make(Choice* choice, const Engine* engine, const char* node, const char* xy,
                 Error* error);

#endif
