/* Random numbers in bulk, for the kit's own files. */
#ifndef BASIN_NEF_RANDOM_H
#define BASIN_NEF_RANDOM_H

#include "nef/instance.h"

enum { NEF_DRAWN_AHEAD = 8 * NEF_LANES };

/* Numbers that a stream is about to give. They count only while the stream is where they begin, so
   they are no part of the state. Start with a zeroed one, aligned as a table is. */
typedef struct NefNormals {
    float values[NEF_DRAWN_AHEAD], turns[NEF_DRAWN_AHEAD];
    uint32_t left;
    NefRandom from;
} NefNormals;

/* [audio] What nef_normal() would give, to a float's precision, times `deviation`. */
void nef_normals(const NefKernel* kernel, NefNormals* ahead, NefRandom* random, double deviation,
                 double* values, uint32_t count);

#endif
