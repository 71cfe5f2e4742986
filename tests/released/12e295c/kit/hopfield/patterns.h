/* What a Hopfield network stores, and the weights that store it. All memory is the kit's. */
#ifndef BASIN_HOPFIELD_PATTERNS_H
#define BASIN_HOPFIELD_PATTERNS_H

#include <basin/nef.h>

enum { MIN_NEURONS = 2, MAX_NEURONS = 1024, MAX_PATTERNS = 1024 };

typedef struct Patterns {
    uint32_t neurons, count;
    double* bits; /* 1 or -1, a row for each pattern */
} Patterns;

typedef enum Rule { HEBB, STORKEY } Rule;

/* [build] From the setting `patterns`, or drawn at random by `neurons` and `count`. */
bool patterns_read(Nef* nef, Patterns* patterns);

/* [build] N times the weights: symmetric, with a zero diagonal. They lie on a grid that makes any
   signed sum of them exact, so a tie is a tie, and fields that are kept up to date never drift. */
const double* patterns_learn(Nef* nef, const Patterns* patterns, Rule rule);

#endif
