/* Each slope as a sum: what is linear, what depends on no state, and the nonlinear terms.
 *
 * These read *sources*: the states, then the delayed states, and then *signals*, which are what the
 * inputs and the time amount to in a nonlinear term. A state on a logarithmic axis stands for its
 * logarithm, and its slope is that of the logarithm. All of it is [build]. */
#ifndef BASIN_DYNAMICS_TERMS_H
#define BASIN_DYNAMICS_TERMS_H

#include "equations.h"

enum { MAX_TERMS = 1024 };

typedef struct Term {
    uint32_t state;  /* whose slope it is part of */
    Formula formula; /* its variables are the sources */
} Term;

typedef struct Terms {
    const Equations* equations;
    Variables logarithms;
    uint32_t sources, count;
    Program signals; /* from the values: each signal, and then each state's forcing */
    double linear[MAX_STATES][MAX_STATES + MAX_DELAYS];
    Term nonlinear[MAX_TERMS];
} Terms;

/* Fills a zeroed one. */
bool terms_find(Terms* self, Store* store, const Equations* equations, Variables logarithms);

#endif
