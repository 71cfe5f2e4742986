/* Fits the decoders of a LIF population, and measures what follows from them. */
#include "nef/lif.h"
#include "solve/decoders.h"
#include "solve/order.h"

#include <stdlib.h>
#include <string.h>

enum { EVALUATION_POINTS = 2400 };

/* The noise that decoders are made robust against, as a share of the top rate, at the least. */
#define REGULARISATION 0.005

static bool pack(Nef* nef, Lif* lif, const NefFit* fit, double encoder_bit)
{
    uint32_t* order = nef_order_silent(&lif->neurons, fit, basin_team(nef->config));
    if (!order)
        return nef_fail(nef, "neurons", "out of memory");
    lif->packed = nef_pack(nef, &lif->neurons, encoder_bit, order);
    free(order);
    return lif->packed != NULL;
}

bool lif_fit_decoders(Nef* nef, Lif* lif, NefRandom* random, double encoder_bit)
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
        lif_normalise(lif, point, x + k * spec->dimensions);
        spec->decode(spec->context, point, lif->draws);
        for (size_t term = 0; ok && term < spec->terms; term++) {
            targets[term * points + k] = lif->draws[term];
            ok = isfinite(lif->draws[term]) ||
                 nef_fail(nef, NULL, "the function to decode is not finite everywhere");
        }
    }
    const double least = spec->regularisation > 0 ? spec->regularisation : REGULARISATION;
    const double deviation =
        fmax(least, nef->noise / sqrt(fmax(spec->summed_steps, 1))) * lif->top_rate;
    const Lif* twin = (const Lif*)nef_population_twin(&lif->base);
    if (twin)
        memcpy(lif->neurons.decoders, twin->fitted,
               lif->neurons.blocks * NEF_LANES * spec->terms * sizeof(float));
    const NefSolver solver = {.kernel = nef->kernel, .config = nef->config, .error = nef->error};
    const NefFit fit = {.points = points, .x = x, .targets = targets, .deviation = deviation};
    ok = ok && (twin || nef_solve_decoders(&solver, &lif->neurons, &fit)) &&
         (nef->model != NEF_SPIKING || lif_has_cells(lif) || pack(nef, lif, &fit, encoder_bit));
    free(x);
    free(targets);
    return ok;
}

/* Independent Gaussian noise on every neuron's rate reaches the terms as Gaussian noise with the
   covariance deviation^2 D'D. Drawing that is the same thing, at the cost of a few terms. */
bool lif_prepare_noise(Nef* nef, Lif* lif)
{
    const size_t terms = lif->base.term_count;
    lif->mixing = nef_memory(nef, terms * terms, sizeof(double));
    if (!lif->mixing)
        return false;
    const double variance = pow(nef->noise * lif->top_rate, 2);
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
    const bool ok = nef_blas_open(&blas, nef->config, nef->error) &&
                    nef_cholesky(&blas, lif->mixing, terms, nef->error);
    nef_blas_close(&blas);
    return ok;
}

/* Least squares for: what the spikes give = gain * (term + lead * its change in a step). Each term
   counts by how much of it the neurons give, so one that is all noise has no say. */
double lif_measure_lead(const Lif* lif)
{
    enum { SETTLING = 50, MOST_TERMS = 8 };
    const NefLif* spec = &lif->spec;
    const uint32_t steps = spec->neurons > 20000 ? 400 : 2000;
    const uint32_t terms = spec->terms < MOST_TERMS ? spec->terms : MOST_TERMS;
    struct Sums {
        double before, now, given; /* the term two steps ago and one, and the spikes one ago */
        double x, xx, dd, xd, d, z, zx, zd;
    } sums[MOST_TERMS] = {0};
    for (uint32_t step = 0; step < SETTLING + steps; step++) {
        spec->motion(spec->context, step, lif->point);
        spec->decode(spec->context, lif->point, lif->draws);
        lif_normalise(lif, lif->point, lif->x);
        lif_step(lif, false);
        for (uint32_t t = 0; t < terms; t++) {
            struct Sums* s = &sums[t];
            const double x = s->now, d = (lif->draws[t] - s->before) / 2, z = s->given;
            if (step >= SETTLING) {
                s->x += x, s->d += d, s->z += z;
                s->xx += x * x, s->dd += d * d, s->xd += x * d, s->zx += z * x, s->zd += z * d;
            }
            s->before = x;
            s->now = lif->draws[t];
            s->given = (double)lif->decoded[t];
        }
    }
    double lead = 0, weight = 0;
    for (const struct Sums* s = sums; s < sums + terms; s++) {
        const double xx = s->xx - s->x * s->x / steps, dd = s->dd - s->d * s->d / steps;
        const double xd = s->xd - s->x * s->d / steps, area = xx * dd - xd * xd;
        const double zx = s->zx - s->z * s->x / steps, zd = s->zd - s->z * s->d / steps;
        const double gain = (zx * dd - zd * xd) / area, early = (zd * xx - zx * xd) / area;
        if (xx > 1e-9 * s->xx && isfinite(gain * early)) {
            lead += gain * early;
            weight += gain * gain;
        }
    }
    const double usual = 0.1 * (double)lif->neurons.membrane_steps;
    return weight > 0.1 ? fmax(0, fmin(lead / weight, 4 * usual)) : usual;
}
