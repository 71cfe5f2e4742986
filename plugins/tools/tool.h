/* What the tools share. They are plain DSP, with no neurons and nothing of the kit. */
#ifndef BASIN_TOOLS_TOOL_H
#define BASIN_TOOLS_TOOL_H

#include <basin/plugin.h>

#include <stdlib.h>

/* Zeroed, and for free(). */
static inline void* tool_new(size_t size, BasinError* error)
{
    void* self = calloc(1, size);
    if (!self)
        *error = (BasinError){.message = "out of memory"};
    return self;
}

#endif
