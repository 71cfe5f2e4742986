/* The full weight matrix, which running never forms: from j to i it is <e_i, G d_j>.
 *
 * G says what a network's step feeds to its synapses for each decoded term. No network has to state
 * it: it is measured, by setting the terms and taking a step. */
#include "nef/weights.h"

#include "nef/clock.h"
#include "nef/memory.h"
#include "nef/population.h"

#include "solve/blas.h"

#include <stdlib.h>
#include <string.h>

#define NUDGE 1e-4

/* The x and the terms of all populations are laid end to end. */
typedef struct Probe {
    Nef* nef;
    void* saved;
    size_t dimensions, terms;
    const double* in;
    float* samples; /* one frame of each input, then of each output */
    BasinInput* inputs;
    BasinOutput* outputs;
} Probe;

static void take_step(const Probe* probe)
{
    const Nef* nef = probe->nef;
    if (nef->network->run)
        nef->network->run(nef->self, probe->inputs, probe->outputs, 1);
    else
        nef_step_once(nef, probe->in);
}

/* What each x would settle at, if the terms stayed as given. */
static void feed(const Probe* probe, const double* terms, double* fed)
{
    double* next = fed;
    for (const NefPopulation* p = probe->nef->populations; p; p = p->next) {
        memcpy(p->terms, terms, p->term_count * sizeof(double));
        memcpy(next, p->x, p->dimensions * sizeof(double));
        *p->flowing = false;
        terms += p->term_count;
        next += p->dimensions;
    }
    take_step(probe);
    for (const NefPopulation* p = probe->nef->populations; p; p = p->next)
        for (uint32_t d = 0; d < p->dimensions; d++, fed++)
            *fed = d < p->states ? (p->x[d] - p->keep * *fed) / (1 - p->keep) : p->x[d];
    nef_load(probe->nef, probe->saved);
}

/* Fills G, a term to a row, and the constant part of what is fed. `work` holds terms + dimensions.
 */
static void measure_gains(const Probe* probe, double* gains, double* constant, double* work)
{
    double *terms = work, *lower = work + probe->terms, *next = terms;
    for (const NefPopulation* p = probe->nef->populations; p; next += p->term_count, p = p->next)
        memcpy(next, p->terms, p->term_count * sizeof(double));
    feed(probe, terms, constant);
    for (size_t k = 0; k < probe->terms; k++, gains += probe->dimensions) {
        const double was = terms[k];
        terms[k] = was + NUDGE;
        feed(probe, terms, gains);
        terms[k] = was - NUDGE;
        feed(probe, terms, lower);
        terms[k] = was;
        for (size_t d = 0; d < probe->dimensions; d++) {
            gains[d] = (gains[d] - lower[d]) / (2 * NUDGE);
            constant[d] -= gains[d] * was;
        }
    }
}

static bool multiply(const Probe* probe, double* weights, double* bias)
{
    const size_t n = probe->nef->weights.neurons, dimensions = probe->dimensions,
                 terms = probe->terms;
    double* memory =
        calloc(n * (2 * dimensions + terms) + (terms + 2) * dimensions + terms + 1, sizeof(double));
    NefBlas blas;
    if (!nef_blas_open(&blas, NULL, &(BasinError){0}) || !memory) {
        nef_blas_close(&blas);
        free(memory);
        return false;
    }
    double *encoders = memory, *decoders = encoders + n * dimensions, *fed = decoders + n * terms;
    double *gains = fed + n * dimensions, *constant = gains + terms * dimensions;
    measure_gains(probe, gains, constant, constant + dimensions);

    size_t d = 0, k = 0;
    for (const NefPopulation* p = probe->nef->populations; p;
         d += p->dimensions, k += p->term_count, p = p->next)
        for (uint32_t i = 0; !p->hidden && i < p->neurons; i++) {
            const size_t row = p->first_neuron + i;
            bias[row] = p->inspection->wiring(p, i, encoders + row * dimensions + d,
                                              decoders + row * terms + k);
        }
    const int rows = (int)n, x = (int)dimensions, t = (int)terms;
    blas.dgemv(CblasRowMajor, CblasNoTrans, rows, x, 1, encoders, x, constant, 1, 1, bias, 1);
    /* A rate of 1 Hz is NEF_STEP_S spikes a step. */
    blas.dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, rows, x, t, NEF_STEP_S, decoders, t,
               gains, x, 0, fed, x);
    blas.dgemm(CblasRowMajor, CblasNoTrans, CblasTrans, rows, rows, x, 1, encoders, x, fed, x, 0,
               weights, rows);
    nef_blas_close(&blas);
    free(memory);
    return true;
}

bool nef_fill_weights(void* instance, const double* inputs, double* weights, double* bias)
{
    Nef* nef = instance;
    const size_t in = nef->ports.input_count, out = nef->ports.output_count;
    Probe probe = {
        .nef = nef,
        .saved = nef_save(nef),
        .in = nef_clamped(instance, inputs),
        .samples = calloc(in + out + 1, sizeof(float)),
        .inputs = calloc(in + 1, sizeof(BasinInput)),
        .outputs = calloc(out + 1, sizeof(BasinOutput)),
    };
    bool ok = probe.saved && probe.samples && probe.inputs && probe.outputs;
    for (size_t i = 0; ok && i < in; i++) {
        probe.samples[i] = (float)inputs[i];
        probe.inputs[i].samples = &probe.samples[i];
    }
    for (size_t i = 0; ok && i < out; i++)
        probe.outputs[i].samples = &probe.samples[in + i];
    for (const NefPopulation* p = nef->populations; p; p = p->next) {
        probe.dimensions += p->dimensions;
        probe.terms += p->term_count;
    }
    nef->probing = true;
    ok = ok && multiply(&probe, weights, bias);
    nef->probing = false;
    free(probe.saved);
    free(probe.samples);
    free(probe.inputs);
    free(probe.outputs);
    return ok;
}
