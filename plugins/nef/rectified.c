#include "nef/rectified.h"

#include "nef/population.h"
#include "solve/ramps.h"

#include <stdlib.h>
#include <string.h>

typedef struct Rectified {
    NefPopulation base;
    NefNeurons neurons;
    float* voltage;     /* NULL unless they spike */
    float *x, *decoded; /* scratch */
    double* deviations; /* of the noise on each term */
    double* affine;
} Rectified;

static void fire(NefPopulation* population)
{
    const Rectified* self = (Rectified*)population;
    const Nef* nef = population->nef;
    for (uint32_t d = 0; d < population->dimensions; d++)
        self->x[d] = (float)nef_bounded(population->x[d], 1000);
    population->kernel->rectify(&self->neurons, self->x, nef->steady ? NULL : self->voltage,
                                self->decoded);
    for (uint32_t i = 0; i < population->term_count; i++) {
        population->terms[i] = (double)self->decoded[i];
        if (nef->noise > 0 && !nef->steady && !nef->noiseless)
            population->terms[i] += self->deviations[i] * nef_normal(population->noise);
    }
}

static float* encoder_at(const Rectified* self, size_t neuron, size_t row)
{
    return &self->neurons.encoders[nef_table_index(1 + self->base.dimensions, neuron, row)];
}

static float* decoder_at(const Rectified* self, size_t neuron, size_t term)
{
    return &self->neurons.decoders[nef_table_index(self->base.term_count, neuron, term)];
}

static void draw_tuning(const Rectified* self, const NefRectified* spec, NefRandom* random,
                        size_t count)
{
    NefRamp ramp = {.direction = self->base.x};
    for (size_t i = 0; i < count; i++) {
        spec->tune(spec->context, random, &ramp);
        *encoder_at(self, i, 0) = (float)(-ramp.intercept / ramp.width);
        for (size_t d = 0; d < spec->dimensions; d++)
            *encoder_at(self, i, 1 + d) = (float)(ramp.direction[d] / ramp.width);
    }
    memset(self->base.x, 0, spec->dimensions * sizeof(double));
}

static bool fit(Nef* nef, const Rectified* self, const NefRectified* spec, NefRandom* random,
                size_t count)
{
    const size_t points = spec->points;
    float* x = calloc(points * spec->dimensions, sizeof(float));
    double* targets = calloc(points * (spec->terms + 1), sizeof(double));
    bool ok = (x && targets) || nef_fail(nef, NULL, "out of memory");
    double* weights = ok ? targets + points * spec->terms : NULL;
    for (size_t k = 0; x && targets && k < points; k++) {
        weights[k] = spec->sample(spec->context, random, self->base.x, self->base.terms);
        for (size_t d = 0; d < spec->dimensions; d++)
            x[k * spec->dimensions + d] = (float)self->base.x[d];
        for (size_t term = 0; term < spec->terms; term++)
            targets[term * points + k] = self->base.terms[term];
    }
    NefNeurons distinct = self->neurons;
    distinct.blocks = (count + NEF_LANES - 1) / NEF_LANES;
    const NefSolver solver = {.kernel = nef->kernel, .config = nef->config, .error = nef->error};
    const NefFit problem = {.points = points,
                            .x = x,
                            .targets = targets,
                            .deviation = fmax(spec->regularisation, nef->noise / 10)};
    ok = ok && nef_solve_ramps(&solver, &distinct, &problem, weights, self->affine);
    free(x);
    free(targets);
    memset(self->base.x, 0, spec->dimensions * sizeof(double));
    memset(self->base.terms, 0, spec->terms * sizeof(double));
    return ok;
}

/* The neurons that share a tuning share its decoder too. */
static void repeat(const Rectified* self, size_t count)
{
    const size_t neurons = self->base.neurons;
    for (size_t i = neurons; count && i-- > 0;) {
        const size_t first = i % count, copies = (neurons - first + count - 1) / count;
        for (size_t row = 0; row <= self->base.dimensions; row++)
            *encoder_at(self, i, row) = *encoder_at(self, first, row);
        for (size_t term = 0; term < self->base.term_count; term++)
            *decoder_at(self, i, term) = *decoder_at(self, first, term) / (float)copies;
    }
}

static void copy_twin(const Rectified* self, const Rectified* twin)
{
    const size_t padded = self->neurons.blocks * NEF_LANES, terms = self->base.term_count;
    const size_t rows = 1 + self->base.dimensions;
    memcpy(self->neurons.encoders, twin->neurons.encoders, padded * rows * sizeof(float));
    memcpy(self->neurons.decoders, twin->neurons.decoders, padded * terms * sizeof(float));
    memcpy(self->affine, twin->affine, terms * rows * sizeof(double));
}

static bool build_neurons(Nef* nef, Rectified* self, const NefRectified* spec)
{
    NefRandom random = nef_random(nef);
    for (size_t i = 0; i < spec->neurons; i++) {
        const float voltage = (float)nef_uniform(&random, 0, 1);
        if (self->voltage)
            self->voltage[i] = voltage;
    }
    const Rectified* twin = (const Rectified*)nef_population_twin(&self->base);
    if (twin) {
        copy_twin(self, twin);
        return true;
    }
    const size_t count = spec->neurons < NEF_MOST_RAMPS ? spec->neurons : NEF_MOST_RAMPS;
    draw_tuning(self, spec, &random, count);
    if (!fit(nef, self, spec, &random, count))
        return false;
    repeat(self, count);
    return true;
}

static const float* activity(const NefPopulation* population)
{
    return ((const Rectified*)population)->neurons.activity;
}

static double wiring(const NefPopulation* population, uint32_t neuron, double* encoder,
                     double* decoder)
{
    const Rectified* self = (const Rectified*)population;
    for (size_t d = 0; d < population->dimensions; d++)
        encoder[d] = (double)*encoder_at(self, neuron, 1 + d);
    for (size_t term = 0; term < population->term_count; term++)
        decoder[term] = (double)*decoder_at(self, neuron, term);
    return (double)*encoder_at(self, neuron, 0);
}

/* Along each neuron's preferred direction, if there is more than one axis. */
static void tuning(const NefPopulation* population, double stimulus, double* rates)
{
    const Rectified* self = (const Rectified*)population;
    for (size_t i = 0; i < population->neurons; i++) {
        double gain = (double)*encoder_at(self, i, 1);
        for (size_t d = 1; d < population->dimensions; d++)
            gain = hypot(gain, (double)*encoder_at(self, i, 1 + d));
        rates[i] = fmin(1, fmax(0, (double)*encoder_at(self, i, 0) + gain * stimulus));
    }
}

static const NefInspection inspection = {.activity = activity, .wiring = wiring, .tuning = tuning};

NefPopulation* nef_rectified(Nef* nef, const NefRectified* spec)
{
    const NefPopulation shape = {.fire = fire,
                                 .inspection = &inspection,
                                 .neurons = spec->neurons,
                                 .dimensions = spec->dimensions,
                                 .states = spec->dimensions,
                                 .term_count = spec->terms};
    Rectified* self = nef_population_new(nef, sizeof *self, shape, NULL);
    if (!self)
        return NULL;
    const size_t blocks = (spec->neurons + NEF_LANES - 1) / NEF_LANES, padded = blocks * NEF_LANES;
    const size_t rows = 1 + spec->dimensions;
    const bool spiking = nef->model == NEF_SPIKING;
    self->neurons = (NefNeurons){
        .blocks = blocks,
        .dimensions = spec->dimensions,
        .terms = spec->terms,
        .encoders = nef_memory(nef, padded * rows, sizeof(float)),
        .decoders = nef_memory(nef, padded * spec->terms, sizeof(float)),
        .activity = nef_memory(nef, padded, sizeof(float)),
    };
    self->voltage = spiking ? nef_state(nef, padded, sizeof(float)) : NULL;
    self->x = nef_memory(nef, spec->dimensions, sizeof(float));
    self->decoded = nef_memory(nef, spec->terms, sizeof(float));
    self->deviations = nef_memory(nef, spec->terms, sizeof(double));
    self->affine = nef_memory(nef, spec->terms * rows, sizeof(double));
    if (!self->neurons.encoders || !self->neurons.decoders || !self->neurons.activity ||
        (spiking && !self->voltage) || !self->x || !self->decoded || !self->deviations ||
        !self->affine || !build_neurons(nef, self, spec))
        return NULL;
    memcpy(spec->affine, self->affine, spec->terms * rows * sizeof(double));
    for (size_t term = 0; term < spec->terms; term++)
        for (size_t i = 0; i < spec->neurons; i++)
            self->deviations[term] =
                hypot(self->deviations[term], nef->noise * (double)*decoder_at(self, i, term));
    return &self->base;
}
