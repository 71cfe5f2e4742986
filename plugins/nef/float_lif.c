/* LIF neurons with time constants of their own, which can be inhibited and can learn. */
#include "nef/lif.h"

#include <string.h>

/* Shunting alone would leave the steepest neurons firing at an inhibition of nearly 1. */
#define SINK 4.0

/* Keeps the decoders finite, whatever the error. */
#define MOST_ERROR 1e12

static bool prepare_learning(Nef* nef, Lif* lif, NefRandom* random)
{
    enum { POINTS = 64 };
    const size_t count = lif->neurons.blocks * NEF_LANES;
    float* decoders = nef_state(nef, count * lif->spec.terms, sizeof(float));
    lif->traces = nef_state(nef, count, sizeof(float));
    if (!decoders || !lif->traces)
        return false;
    lif->neurons.decoders = memcpy(decoders, lif->fitted, count * lif->spec.terms * sizeof(float));
    double power = 0;
    for (int k = 0; k < POINTS; k++) {
        lif->spec.sample(lif->spec.context, random, lif->point);
        lif_normalise(lif, lif->point, lif->x);
        nef->kernel->rate(&lif->neurons, lif->x);
        for (size_t i = 0; i < count; i++)
            power += pow((double)lif->neurons.activity[i], 2) / POINTS;
    }
    lif->per_power = 1 / fmax(power, 0.01 * lif->top_rate * lif->top_rate);
    return true;
}

bool lif_make_cells(Nef* nef, Lif* lif, NefRandom* random)
{
    const size_t count = lif->neurons.blocks * NEF_LANES;
    lif->cells = (NefCells){
        .keep = (float)exp(-NEF_STEP_S / lif->spec.membrane_s),
        .whole_refractory = (float)exp(lif->spec.refractory_s / lif->spec.membrane_s),
        .gain = 1,
    };
    if (nef->model == NEF_SPIKING) {
        lif->cells.voltage = nef_state(nef, count, sizeof(float));
        lif->cells.refractory = nef_state(nef, count, sizeof(float));
        lif->names = nef_memory(nef, count, sizeof(uint32_t));
        if (!lif->cells.voltage || !lif->cells.refractory || !lif->names)
            return false;
        for (uint32_t i = 0; i < count; i++)
            lif->names[i] = i;
    }
    return !lif->spec.learns || prepare_learning(nef, lif, random);
}

void nef_inhibit(NefPopulation* population, double share)
{
    NefCells* cells = &((Lif*)population)->cells;
    cells->gain = (float)(1 - share);
    cells->sink = (float)(SINK * share * share);
}

void nef_learn(NefPopulation* population, const double* errors)
{
    const Lif* lif = (Lif*)population;
    if (!lif->traces)
        return;
    float* steps = lif->decoded;
    for (uint32_t term = 0; term < population->term_count; term++)
        steps[term] = (float)(-nef_bounded(errors[term], MOST_ERROR) * lif->per_power);
    population->kernel->learn(&lif->neurons, lif->traces, (float)(1 - population->keep), steps);
}
