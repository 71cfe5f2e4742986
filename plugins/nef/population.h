/* What all kinds of population share, for the kit's own files. */
#ifndef BASIN_NEF_POPULATION_H
#define BASIN_NEF_POPULATION_H

#include "instance.h"

struct NefPopulation {
    /* Sets `terms` from `x`. */
    void (*fire)(NefPopulation* population);

    const NefKernel* kernel;
    uint32_t neurons, dimensions, states, term_count;
    double keep; /* the share of its state that the synapse has left after a step */
    double *x, *terms;
    double* slope; /* of the step before, once `flowing` */
    bool* flowing;
    double* change; /* scratch */
    NefRandom* noise;
};

/* `size` is that of a struct that starts with a NefPopulation. `start` may be NULL. */
void* nef_population_new(Nef* nef, size_t size, NefPopulation shape, const double* start);

/* The smallest change in x that a staggered population can tell; with no spikes, next to 0. */
double nef_staggered_resolution(const NefPopulation* population);

#endif
