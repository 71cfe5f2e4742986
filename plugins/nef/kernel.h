/* The loops over neurons, in one version for each kind of processor. All are real-time safe.
 *
 * A table holds several numbers for each neuron. It is stored in blocks of NEF_LANES neurons, row
 * by row within a block, so that a loop reads it as one stream. LIF populations are padded to whole
 * blocks with neurons that never fire. */
#ifndef BASIN_NEF_KERNEL_H
#define BASIN_NEF_KERNEL_H

#include <basin/plugin.h>

enum {
    NEF_LANES = 16,
    NEF_IF_BITS = 20, /* an integrate-and-fire neuron's threshold is 1 << NEF_IF_BITS */
};

/* In steps. The refractory period is exactly one step, and the kernels rely on it. */
#define NEF_MEMBRANE_STEPS 10.0f

/* How far a voltage moves toward its current in a step: 1 - exp(-1 / NEF_MEMBRANE_STEPS). */
#define NEF_MEMBRANE_SHARE 0.09516258196f

static inline size_t nef_table_index(size_t rows, size_t neuron, size_t row)
{
    return (neuron / NEF_LANES * rows + row) * NEF_LANES + neuron % NEF_LANES;
}

/* The steady firing of a LIF neuron, in spikes a step. Its threshold is at a current of 1. */
static inline float nef_lif_rate(float current)
{
    return current > 1 ? 1 / (1 + NEF_MEMBRANE_STEPS * logf(current / (current - 1))) : 0;
}

typedef struct NefNeurons {
    size_t blocks;
    uint32_t dimensions, terms;
    float* encoders; /* a table: the bias current, then gain times encoder for each dimension */
    float* decoders; /* a table: what one spike adds to each term */
    float* activity; /* spikes in the latest step */

    /* The voltage, 0..1; or, in the step after a spike, minus the share of the current that the
     * voltage reaches in what is left of the step when the refractory period is over.
     *
     * That time equals the time s from the spike to the end of its own step, at which point the
     * voltage would have gone on to v = J - (J - 1) exp(-s / tau). So the share, 1 - exp(-s / tau),
     * is (v - 1) / (J - 1): each spike has its exact place within the step, with no logarithm. */
    float* voltage;
} NefNeurons;

typedef struct NefKernel {
    const char* name;

    /* Both set `activity`, from the input x. */
    void (*spike)(const NefNeurons* neurons, const float* x);
    void (*rate)(const NefNeurons* neurons, const float* x);

    void (*decode)(const NefNeurons* neurons, float* terms);

    /* Adds `drive`, which is below 2^31, to each voltage of non-leaky neurons; gives their spikes.
     */
    uint32_t (*count)(uint32_t* voltage, uint32_t neurons, uint32_t drive);
} NefKernel;

extern const NefKernel nef_kernel_portable;
extern const NefKernel nef_kernel_avx2;

/* The fastest that this processor runs, or the one that BASIN_KERNEL names; or NULL. */
const NefKernel* nef_kernel_choose(BasinError* error);

#endif
