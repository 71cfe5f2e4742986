/* A population of leaky integrate-and-fire neurons with random tuning curves. */
#include "nef/lif.h"

#define USUAL_LEAD_STEPS 1.8

static void fire_ideal(NefPopulation* population)
{
    const Lif* lif = (Lif*)population;
    lif->spec.decode(lif->spec.context, population->x, population->terms);
    for (size_t i = 0; lif->cells.sink > 0 && i < population->term_count; i++)
        population->terms[i] *= (double)lif->cells.gain;
}

void lif_step(const Lif* lif, bool steady)
{
    const NefKernel* kernel = lif->base.kernel;
    if (lif->packed && !steady) {
        nef_packed_step(lif->packed, lif->x, lif->decoded);
        return;
    }
    if (lif_has_cells(lif) && !steady)
        kernel->step_cells(&lif->neurons, &lif->cells, lif->x);
    else
        kernel->rate(&lif->neurons, lif->x);
    kernel->decode(&lif->neurons, lif->decoded);
}

static void fire_neurons(NefPopulation* population)
{
    const Lif* lif = (Lif*)population;
    const size_t terms = population->term_count;
    const bool steady = population->nef->steady;
    lif_normalise(lif, population->x, lif->x);
    lif_step(lif, steady);

    for (size_t i = 0; i < terms; i++) {
        double term = (double)lif->decoded[i];
        if (lif->mixing && !steady && !population->nef->noiseless) {
            lif->draws[i] = nef_normal(population->noise);
            for (size_t k = 0; k <= i; k++)
                term += lif->mixing[k * terms + i] * lif->draws[k];
        }
        population->terms[i] += (steady ? 1 : lif->follow) * (term - population->terms[i]);
    }
}

static bool allocate(Nef* nef, Lif* lif)
{
    const NefLif* spec = &lif->spec;
    const size_t blocks = (spec->neurons + NEF_LANES - 1) / NEF_LANES, padded = blocks * NEF_LANES;
    lif->neurons = (NefNeurons){
        .blocks = blocks,
        .dimensions = spec->dimensions,
        .terms = spec->terms,
        .encoders = nef_memory(nef, padded * (1 + spec->dimensions), sizeof(float)),
        .decoders = nef_memory(nef, padded * spec->terms, sizeof(float)),
        .activity = nef_memory(nef, padded, sizeof(float)),
        .membrane_steps =
            lif_has_cells(lif) ? (float)(spec->membrane_s / NEF_STEP_S) : NEF_MEMBRANE_STEPS,
        .refractory_steps = lif_has_cells(lif) ? (float)(spec->refractory_s / NEF_STEP_S) : 1,
    };
    lif->fitted = lif->neurons.decoders;
    lif->centre = nef_memory(nef, spec->dimensions, sizeof(double));
    lif->per_radius = nef_memory(nef, spec->dimensions, sizeof(double));
    lif->x = nef_memory(nef, spec->dimensions, sizeof(float));
    lif->decoded = nef_memory(nef, spec->terms, sizeof(float));
    lif->draws = nef_memory(nef, spec->terms, sizeof(double));
    lif->point = nef_memory(nef, spec->dimensions, sizeof(double));
    if (!lif->neurons.encoders || !lif->neurons.decoders || !lif->neurons.activity ||
        !lif->centre || !lif->per_radius || !lif->x || !lif->decoded || !lif->draws || !lif->point)
        return false;
    for (uint32_t d = 0; d < spec->dimensions; d++) {
        lif->centre[d] = spec->centre ? spec->centre[d] : 0;
        lif->per_radius[d] = spec->radius ? 1 / spec->radius[d] : 1;
    }
    return true;
}

static void cancel_lead(Lif* lif, NefRandom for_voltages)
{
    const NefLif* spec = &lif->spec;
    double lead_steps = spec->lead_steps > 0 ? spec->lead_steps : USUAL_LEAD_STEPS;
    if (spec->motion) {
        lead_steps = lif_measure_lead(lif);
        lif_draw_voltages(lif, for_voltages);
        if (lif->packed)
            nef_packed_wake(lif->packed);
    }
    lif->follow = 1 / (1 + fmax(lead_steps - spec->lag_steps, 0));
}

static bool build_neurons(Nef* nef, Lif* lif)
{
    if (!allocate(nef, lif))
        return false;
    NefRandom random = nef_random(nef);
    lif_draw_tuning(lif, &random);
    const double encoder_bit = lif_has_cells(lif) ? 0 : nef_round_encoders(&lif->neurons);
    const NefRandom for_voltages = random;
    for (size_t i = 0; i < lif->spec.neurons; i++) /* past the voltages' draws, in every model */
        (void)nef_uniform(&random, 0, 1);
    if (!lif_fit_decoders(nef, lif, &random, encoder_bit) ||
        (lif_has_cells(lif) && !lif_make_cells(nef, lif, &random)))
        return false;
    if (nef->model == NEF_SPIKING) {
        lif_draw_voltages(lif, for_voltages);
        cancel_lead(lif, for_voltages);
    }
    return nef->noise == 0 || lif_prepare_noise(nef, lif);
}

NefPopulation* nef_lif(Nef* nef, const NefLif* spec)
{
    const NefPopulation shape = {
        .fire = nef->model == NEF_IDEAL ? fire_ideal : fire_neurons,
        .inspection = &lif_inspection,
        .neurons = spec->neurons,
        .dimensions = spec->dimensions,
        .states = spec->states,
        .term_count = spec->terms,
    };
    Lif* lif = nef_population_new(nef, sizeof *lif, shape, spec->start);
    if (!lif)
        return NULL;
    lif->spec = *spec;
    if (spec->tau_s > 0)
        lif->base.keep = exp(-NEF_STEP_S / spec->tau_s);
    lif->base.stimulus = spec->stimulate ? spec->stimulus : NULL;
    lif->follow = 1;
    fire_ideal(&lif->base); /* the start of the low-pass that cancels the lead */
    return nef->model == NEF_IDEAL || build_neurons(nef, lif) ? &lif->base : NULL;
}
