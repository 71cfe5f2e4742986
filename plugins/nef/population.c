/* The recurrent synapse, which is the same for every kind of neuron. */
#include "nef/population.h"

#include <string.h>

void* nef_population_new(Nef* nef, size_t size, NefPopulation shape, const double* start)
{
    NefPopulation* population = nef_memory(nef, 1, size);
    shape.nef = nef;
    shape.kernel = nef->kernel;
    shape.keep = exp(-NEF_STEP_S / nef->tau_s);
    shape.x = nef_state(nef, shape.dimensions, sizeof(double));
    shape.terms = nef_state(nef, shape.term_count, sizeof(double));
    shape.slope = nef_state(nef, shape.states, sizeof(double));
    shape.flowing = nef_state(nef, 1, sizeof(bool));
    shape.change = nef_memory(nef, shape.states, sizeof(double));
    shape.noise = nef_noise(nef);
    if (!population || !shape.x || !shape.terms || !shape.slope || !shape.flowing ||
        !shape.change || !shape.noise)
        return NULL;
    if (start)
        memcpy(shape.x, start, shape.dimensions * sizeof(double));
    *population = shape;
    NefPopulation** link = &nef->populations;
    while (*link)
        link = &(*link)->next;
    *link = population;
    return population;
}

const NefPopulation* nef_population_twin(const NefPopulation* population)
{
    const Nef *nef = population->nef, *other = basin_twin(nef->config);
    const NefPopulation* twin = other ? other->populations : NULL;
    for (const NefPopulation* own = nef->populations; twin && own != population; own = own->next)
        twin = twin->next;
    return twin;
}

void nef_hide(NefPopulation* population)
{
    population->hidden = true;
}

double* nef_x(const NefPopulation* population)
{
    return population->x;
}

const double* nef_fire(NefPopulation* population)
{
    const Nef* nef = population->nef;
    if (nef->probing)
        return population->terms;
    population->fire(population);
    if (!nef_is_watched(nef) || population->hidden)
        return population->terms;
    if (!nef->watcher && population->inspection->report_spikes)
        population->inspection->report_spikes(population);
    else
        nef_report(nef, population->first_neuron, population->neurons,
                   population->inspection->activity(population));
    return population->terms;
}

double nef_wiring(const NefPopulation* population, uint32_t neuron, double* encoder,
                  double* decoder)
{
    return population->inspection->wiring(population, neuron, encoder, decoder);
}

void nef_move(NefPopulation* population, const double* change)
{
    double* x = population->x;
    for (uint32_t i = 0; i < population->states; i++)
        x[i] += (1 - population->keep) * (population->terms[i] - x[i]) + change[i];
}

/* Adams-Bashforth: unlike Euler's rule it does not pump up oscillations, and unlike Runge-Kutta it
   asks the neurons only once a step. */
void nef_flow(NefPopulation* population, const double* slope, double dt_s)
{
    for (uint32_t i = 0; i < population->states; i++) {
        const double before = *population->flowing ? population->slope[i] : slope[i];
        population->change[i] = dt_s * (1.5 * slope[i] - 0.5 * before);
        population->slope[i] = slope[i];
    }
    *population->flowing = true;
    nef_move(population, population->change);
}
