/* The inside of a LIF population, for the files that make one up.
 *
 *     lif.c          builds and fires it
 *     lif_tuning.c   draws its neurons, and shows them to the extensions
 *     lif_fit.c      fits its decoders, and measures its lead
 *     packed_lif.c   steps the usual neurons
 *     float_lif.c    steps those with time constants of their own, which can learn */
#ifndef BASIN_NEF_LIF_H
#define BASIN_NEF_LIF_H

#include "nef/packed_lif.h"
#include "nef/population.h"

typedef struct Lif {
    NefPopulation base;
    NefLif spec;
    NefNeurons neurons;
    double top_rate;   /* of any neuron, in spikes a step */
    float* fitted;     /* the decoders as they were solved */
    NefPacked* packed; /* NULL unless they are the usual neurons, and spike */
    NefCells cells;    /* if they are not the usual ones */
    uint32_t* names;   /* 0, 1, 2 and so on, for the cells */
    float* traces;     /* their activity, smoothed for learning */
    double per_power;  /* 1 over the usual sum of the squares of the traces */
    double follow;     /* the gain of the low-pass that cancels the lead */
    double *centre, *per_radius;
    float *x, *decoded;    /* scratch, as the kernel takes and gives them */
    double* mixing;        /* from independent noise to that on the terms; NULL if there is none */
    double *draws, *point; /* scratch */
} Lif;

static inline bool lif_has_cells(const Lif* lif)
{
    return lif->spec.membrane_s > 0;
}

/* In radii, from the centre. */
static inline void lif_normalise(const Lif* lif, const double* x, float* scaled)
{
    /* Far outside, all neurons are silent or saturated; the bound keeps their currents finite. */
    const double bound = 1000;
    for (uint32_t d = 0; d < lif->base.dimensions; d++) {
        const double value = (x[d] - lif->centre[d]) * lif->per_radius[d];
        scaled[d] = (float)(value < -bound ? -bound : value < bound ? value : bound);
    }
}

/* One step at `x`, which sets `decoded`. */
void lif_step(const Lif* lif, bool steady);

extern const NefInspection lif_inspection;
void lif_draw_tuning(Lif* lif, NefRandom* random);
void lif_draw_voltages(const Lif* lif, NefRandom random);

bool lif_fit_decoders(Nef* nef, Lif* lif, NefRandom* random, double encoder_bit);
bool lif_prepare_noise(Nef* nef, Lif* lif);

/* In steps. It runs the neurons along the motion. */
double lif_measure_lead(const Lif* lif);

/* Once the decoders are fitted. */
bool lif_make_cells(Nef* nef, Lif* lif, NefRandom* random);

#endif
