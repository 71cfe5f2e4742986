/* What all kinds of population share, for the kit's own files. */
#ifndef BASIN_NEF_POPULATION_H
#define BASIN_NEF_POPULATION_H

#include "nef/instance.h"

/* How the extensions look at one kind of neuron. Rates are in spikes a step. */
typedef struct NefInspection {
    /* Of the latest step. */
    const float* (*activity)(const NefPopulation* population);

    /* A neuron's current is <encoder, x> plus the bias that this gives. A spike adds `decoder` to
     * the terms. */
    double (*wiring)(const NefPopulation* population, uint32_t neuron, double* encoder,
                     double* decoder);

    void (*tuning)(const NefPopulation* population, double stimulus, double* rates);

    /* Optional: a quicker way to the spike watcher than `activity`. */
    void (*report_spikes)(const NefPopulation* population);
} NefInspection;

struct NefPopulation {
    /* Sets `terms` from `x`. */
    void (*fire)(NefPopulation* population);

    const NefInspection* inspection;
    const char* stimulus; /* of its tuning curves, if it has one of its own */

    const Nef* nef;
    NefPopulation* next; /* in the order of building */
    bool hidden;
    uint32_t first_neuron; /* as the extensions count */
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

/* [build] The population that was built at the same point of an equal instance, or NULL. */
const NefPopulation* nef_population_twin(const NefPopulation* population);

#endif
