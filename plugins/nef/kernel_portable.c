/* The kernel in plain C: it runs anywhere, and the others are tested against it. */
#include "kernel.h"

static void currents(const NefNeurons* neurons, size_t block, const float* x,
                     float current[restrict NEF_LANES])
{
    const float* row = neurons->encoders + block * (1 + neurons->dimensions) * NEF_LANES;
    for (size_t i = 0; i < NEF_LANES; i++)
        current[i] = row[i];
    for (size_t d = 0; d < neurons->dimensions; d++)
        for (size_t i = 0; i < NEF_LANES; i++)
            current[i] += row[(1 + d) * NEF_LANES + i] * x[d];
}

static void spike(const NefNeurons* neurons, const float* x)
{
    for (size_t block = 0; block < neurons->blocks; block++) {
        float* restrict voltage = neurons->voltage + block * NEF_LANES;
        float* restrict activity = neurons->activity + block * NEF_LANES;
        float current[NEF_LANES];
        currents(neurons, block, x, current);
        for (size_t i = 0; i < NEF_LANES; i++) {
            const float was = voltage[i];
            const float risen =
                was < 0 ? -was * current[i] : was + (current[i] - was) * NEF_MEMBRANE_SHARE;
            const bool fired = risen > 1;
            voltage[i] = fired ? (1 - risen) / (current[i] - 1) : risen > 0 ? risen : 0;
            activity[i] = fired ? 1 : 0;
        }
    }
}

static void rate(const NefNeurons* neurons, const float* x)
{
    for (size_t block = 0; block < neurons->blocks; block++) {
        float current[NEF_LANES];
        currents(neurons, block, x, current);
        for (size_t i = 0; i < NEF_LANES; i++)
            neurons->activity[block * NEF_LANES + i] = nef_lif_rate(current[i]);
    }
}

static void decode(const NefNeurons* neurons, float* terms)
{
    for (size_t term = 0; term < neurons->terms; term++) {
        float sums[NEF_LANES] = {0};
        for (size_t block = 0; block < neurons->blocks; block++) {
            const float* row = neurons->decoders + (block * neurons->terms + term) * NEF_LANES;
            for (size_t i = 0; i < NEF_LANES; i++)
                sums[i] += row[i] * neurons->activity[block * NEF_LANES + i];
        }
        terms[term] = 0;
        for (size_t i = 0; i < NEF_LANES; i++)
            terms[term] += sums[i];
    }
}

static uint32_t count(uint32_t* voltage, uint32_t neurons, uint32_t drive)
{
    uint32_t spikes = 0;
    for (uint32_t i = 0; i < neurons; i++) {
        const uint32_t risen = voltage[i] + drive;
        spikes += risen >> NEF_IF_BITS;
        voltage[i] = risen & ((1u << NEF_IF_BITS) - 1);
    }
    return spikes;
}

const NefKernel nef_kernel_portable = {"portable", spike, rate, decode, count};
