/* A population of leaky integrate-and-fire neurons with random tuning curves. */
#include "nef/packed_lif.h"
#include "nef/population.h"
#include "solve/decoders.h"
#include "solve/order.h"

#include <stdlib.h>
#include <string.h>

enum { EVALUATION_POINTS = 2400 };

/* Top rates, in spikes a step: 200 to 400 Hz. */
#define TOP_RATE_LOW 0.2
#define TOP_RATE_HIGH 0.4

/* The noise that decoders are made robust against, as a share of the top rate, at the least. */
#define REGULARISATION 0.005

#define USUAL_LEAD_STEPS 1.8

typedef struct Lif {
    NefPopulation base;
    NefLif spec;
    NefNeurons neurons;
    NefPacked* packed; /* NULL unless they spike */
    double follow;     /* the gain of the low-pass that cancels the lead */
    double *centre, *per_radius;
    float *x, *decoded;    /* scratch, as the kernel takes and gives them */
    double* mixing;        /* from independent noise to that on the terms; NULL if there is none */
    double *draws, *point; /* scratch */
} Lif;

static void normalise(const Lif* lif, const double* x, float* scaled)
{
    /* Far outside, all neurons are silent or saturated; the bound keeps their currents finite. */
    const double bound = 1000;
    for (uint32_t d = 0; d < lif->base.dimensions; d++) {
        const double value = (x[d] - lif->centre[d]) * lif->per_radius[d];
        scaled[d] = (float)(value < -bound ? -bound : value < bound ? value : bound);
    }
}

static void fire_ideal(NefPopulation* population)
{
    const NefLif* spec = &((Lif*)population)->spec;
    spec->decode(spec->context, population->x, population->terms);
}

static void fire_neurons(NefPopulation* population)
{
    const Lif* lif = (Lif*)population;
    const NefKernel* kernel = population->kernel;
    const size_t terms = population->term_count;
    normalise(lif, population->x, lif->x);
    const bool steady = population->nef->steady;
    if (lif->packed && !steady) {
        nef_packed_step(lif->packed, lif->x, lif->decoded);
    } else {
        kernel->rate(&lif->neurons, lif->x);
        kernel->decode(&lif->neurons, lif->decoded);
    }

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

/* Neuron i gets the current gain <e, x> + bias: 1 at its intercept, and its top rate at <e, x> = 1.
 */
static void draw_tuning(const Lif* lif, NefRandom* random, double* direction)
{
    const NefLif* spec = &lif->spec;
    const size_t rows = 1 + spec->dimensions;
    for (size_t i = 0; i < spec->neurons; i++) {
        const double intercept = spec->intercept ? spec->intercept(spec->context, random)
                                                 : nef_uniform(random, -1, 0.95);
        const double top_rate = nef_uniform(random, TOP_RATE_LOW, TOP_RATE_HIGH);
        const double top_current = -1 / expm1((1 - 1 / top_rate) / (double)NEF_MEMBRANE_STEPS);
        const double gain = (top_current - 1) / (1 - intercept);
        if (spec->encoder)
            spec->encoder(spec->context, random, direction);
        else
            nef_direction(random, spec->dimensions, direction);
        double square = 0;
        for (size_t d = 0; d < spec->dimensions; d++)
            square += direction[d] * direction[d];

        float* encoders = lif->neurons.encoders;
        encoders[nef_table_index(rows, i, 0)] = (float)(1 - gain * intercept);
        for (size_t d = 0; d < spec->dimensions; d++)
            encoders[nef_table_index(rows, i, 1 + d)] = (float)(gain * direction[d] / sqrt(square));
    }
}

/* Each neuron starts at a random point of its cycle, as if x had always been there. */
static void draw_voltages(const Lif* lif, NefRandom* random)
{
    const size_t rows = 1 + lif->base.dimensions;
    normalise(lif, lif->base.x, lif->x);
    for (size_t i = 0; i < lif->base.neurons; i++) {
        float current = lif->neurons.encoders[nef_table_index(rows, i, 0)];
        for (size_t d = 1; d < rows; d++)
            current += lif->neurons.encoders[nef_table_index(rows, i, d)] * lif->x[d - 1];
        const float share = (float)nef_uniform(random, 0, 1);
        float voltage = fmaxf(current, 0);
        if (current > 1) {
            const float since_spike = share / nef_lif_rate(current);
            voltage = since_spike < 1
                          ? -expm1f(-since_spike / NEF_MEMBRANE_STEPS) / NEF_MEMBRANE_SHARE - 1
                          : -current * expm1f((1 - since_spike) / NEF_MEMBRANE_STEPS);
        }
        *nef_packed_voltage(lif->packed, i) = voltage;
    }
}

static bool pack(Nef* nef, Lif* lif, const NefFit* fit, double encoder_bit)
{
    uint32_t* order = nef_order_silent(&lif->neurons, fit);
    if (!order)
        return nef_fail(nef, "neurons", "out of memory");
    lif->packed = nef_pack(nef, &lif->neurons, encoder_bit, order);
    free(order);
    return lif->packed != NULL;
}

static bool fit_decoders(Nef* nef, Lif* lif, NefRandom* random, double encoder_bit)
{
    double* point = lif->point;
    const NefLif* spec = &lif->spec;
    const size_t points = spec->points ? spec->points : EVALUATION_POINTS;
    if (!spec->dimensions || !spec->terms)
        return nef_fail(nef, NULL, "a population needs something to encode and to decode");
    float* x = calloc(points * spec->dimensions, sizeof(float));
    double* targets = calloc(points * spec->terms, sizeof(double));
    bool ok = x && targets;
    if (!ok)
        nef_fail(nef, NULL, "out of memory");
    for (size_t k = 0; ok && k < points; k++) {
        spec->sample(spec->context, random, point);
        normalise(lif, point, x + k * spec->dimensions);
        spec->decode(spec->context, point, lif->draws);
        for (size_t term = 0; ok && term < spec->terms; term++) {
            targets[term * points + k] = lif->draws[term];
            ok = isfinite(lif->draws[term]) ||
                 nef_fail(nef, NULL, "the function to decode is not finite everywhere");
        }
    }
    const double least = spec->regularisation > 0 ? spec->regularisation : REGULARISATION;
    const double deviation = fmax(least, nef->noise) * TOP_RATE_HIGH;
    const Lif* twin = (const Lif*)nef_population_twin(&lif->base);
    if (twin)
        memcpy(lif->neurons.decoders, twin->neurons.decoders,
               lif->neurons.blocks * NEF_LANES * spec->terms * sizeof(float));
    const NefSolver solver = {.kernel = nef->kernel, .config = nef->config, .error = nef->error};
    const NefFit fit = {.points = points, .x = x, .targets = targets, .deviation = deviation};
    ok = ok && (twin || nef_solve_decoders(&solver, &lif->neurons, &fit)) &&
         (nef->model != NEF_SPIKING || pack(nef, lif, &fit, encoder_bit));
    free(x);
    free(targets);
    return ok;
}

/* Independent Gaussian noise on every neuron's rate reaches the terms as Gaussian noise with the
   covariance deviation^2 D'D. Drawing that is the same thing, at the cost of a few terms. */
static bool prepare_noise(Nef* nef, Lif* lif)
{
    const size_t terms = lif->base.term_count;
    lif->mixing = nef_memory(nef, terms * terms, sizeof(double));
    if (!lif->mixing)
        return false;
    const double variance = pow(nef->noise * TOP_RATE_HIGH, 2);
    const float* decoders = lif->neurons.decoders;
    for (size_t a = 0; a < terms; a++) {
        for (size_t b = a; b < terms; b++)
            for (size_t i = 0; i < lif->base.neurons; i++)
                lif->mixing[a * terms + b] += variance *
                                              (double)decoders[nef_table_index(terms, i, a)] *
                                              (double)decoders[nef_table_index(terms, i, b)];
        /* Terms may be zero, or sums of others. */
        lif->mixing[a * terms + a] = lif->mixing[a * terms + a] * (1 + 1e-9) + 1e-300;
    }
    NefBlas blas;
    const bool ok =
        nef_blas_open(&blas, nef->error) && nef_cholesky(&blas, lif->mixing, terms, nef->error);
    nef_blas_close(&blas);
    return ok;
}

static bool build_neurons(Nef* nef, Lif* lif)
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
    };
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

    NefRandom random = nef_random(nef);
    draw_tuning(lif, &random, lif->point);
    const double encoder_bit = nef_round_encoders(&lif->neurons);
    NefRandom for_voltages = random;
    for (size_t i = 0; i < spec->neurons; i++) /* past the voltages' draws, in every model */
        (void)nef_uniform(&random, 0, 1);
    if (!fit_decoders(nef, lif, &random, encoder_bit))
        return false;
    if (lif->packed)
        draw_voltages(lif, &for_voltages);
    return nef->noise == 0 || prepare_noise(nef, lif);
}

static const float* activity(const NefPopulation* population)
{
    const Lif* lif = (const Lif*)population;
    if (lif->packed)
        nef_packed_activity(lif->packed, &lif->neurons);
    return lif->neurons.activity;
}

static double wiring(const NefPopulation* population, uint32_t neuron, double* encoder,
                     double* decoder)
{
    const Lif* lif = (const Lif*)population;
    const size_t rows = 1 + population->dimensions;
    double bias = (double)lif->neurons.encoders[nef_table_index(rows, neuron, 0)];
    for (size_t d = 0; d < population->dimensions; d++) {
        encoder[d] = (double)lif->neurons.encoders[nef_table_index(rows, neuron, 1 + d)] *
                     lif->per_radius[d];
        bias -= encoder[d] * lif->centre[d];
    }
    for (size_t term = 0; term < population->term_count; term++)
        decoder[term] =
            (double)lif->neurons.decoders[nef_table_index(population->term_count, neuron, term)];
    return bias;
}

static void tuning(const NefPopulation* population, double stimulus, double* rates)
{
    const Lif* lif = (const Lif*)population;
    const size_t rows = 1 + population->dimensions;
    if (lif->spec.stimulate) {
        lif->spec.stimulate(lif->spec.context, stimulus, lif->point);
        normalise(lif, lif->point, lif->x);
    } else {
        lif->x[0] = (float)stimulus;
    }
    for (size_t i = 0; i < population->neurons; i++) {
        float along = 0, square = 0;
        for (size_t d = 1; d < rows; d++) {
            const float encoder = lif->neurons.encoders[nef_table_index(rows, i, d)];
            along += encoder * lif->x[d - 1];
            square += encoder * encoder;
        }
        if (!lif->spec.stimulate && rows > 2)
            along = (float)stimulus * sqrtf(square);
        rates[i] = (double)nef_lif_rate(lif->neurons.encoders[nef_table_index(rows, i, 0)] + along);
    }
}

static const NefInspection inspection = {.activity = activity, .wiring = wiring, .tuning = tuning};

NefPopulation* nef_lif(Nef* nef, const NefLif* spec)
{
    const NefPopulation shape = {
        .fire = nef->model == NEF_IDEAL ? fire_ideal : fire_neurons,
        .inspection = &inspection,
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

    const double lead_steps = spec->lead_steps > 0 ? spec->lead_steps : USUAL_LEAD_STEPS;
    lif->follow = nef->model == NEF_SPIKING ? 1 / (1 + lead_steps) : 1;
    fire_ideal(&lif->base); /* the start of the low-pass that cancels the lead */
    return nef->model == NEF_IDEAL || build_neurons(nef, lif) ? &lif->base : NULL;
}
