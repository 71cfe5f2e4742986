#include "spiking.h"

enum {
    LARGEST = INT16_MAX,
    /* The bias is one more encoder, of an input that is 1. Inputs are scaled so that this is
       USUAL_ONE, or less by powers of two if they are long. Then no current overflows 32 bits. */
    USUAL_ONE = 1 << 14,
    SWEEP_BLOCKS = (1 << 16) / NEF_BLOCK, /* nor do the decoders of so many */
};

struct NefPacked {
    const NefKernel* kernel;
    NefSpiking neurons;
    size_t blocks;
    uint32_t dimensions;
    double encoder_bit;
    double* decoder_bits; /* for each term */
    bool backwards;       /* which changes no result, and so is not state */
    int32_t *x, *sums;    /* scratch */
    double* totals;       /* scratch; whole numbers, and so exact */
};

static int32_t pair_of(long low, long high)
{
    return (int32_t)((uint32_t)(uint16_t)low | (uint32_t)(uint16_t)high << 16);
}

/* A power of two, so that floats hold the rounded values exactly, and rounding again changes
 * nothing. */
static double bit_for(double largest)
{
    return exp2(ceil(log2(largest / LARGEST)));
}

/* Padding, past the last row or neuron, is 0. */
static double entry(const float* table, size_t rows, size_t blocks, size_t neuron, size_t row)
{
    return row < rows && neuron < blocks * NEF_LANES
               ? (double)table[nef_table_index(rows, neuron, row)]
               : 0;
}

double nef_round_encoders(const NefNeurons* neurons)
{
    const size_t rows = 1 + neurons->dimensions, count = neurons->blocks * NEF_LANES;
    double largest = 1; /* of the biases and of the encoders' lengths */
    for (size_t i = 0; i < count; i++) {
        double square = 0;
        for (size_t row = 1; row < rows; row++)
            square += pow(entry(neurons->encoders, rows, neurons->blocks, i, row), 2);
        largest = fmax(largest, fmax(sqrt(square),
                                     fabs(entry(neurons->encoders, rows, neurons->blocks, i, 0))));
    }
    const double bit = bit_for(largest);
    for (size_t i = 0; i < count * rows; i++)
        neurons->encoders[i] = (float)(bit * rint((double)neurons->encoders[i] / bit));
    return bit;
}

static void pack_encoders(const NefPacked* packed, const NefNeurons* neurons, int32_t* words)
{
    const size_t rows = 1 + neurons->dimensions;
    for (size_t first = 0; first < packed->blocks * NEF_BLOCK; first += NEF_BLOCK)
        for (size_t row = 0; row < rows; row += 2)
            for (size_t i = first; i < first + NEF_BLOCK; i++)
                *words++ =
                    pair_of(lrint(entry(neurons->encoders, rows, neurons->blocks, i, row) /
                                  packed->encoder_bit),
                            lrint(entry(neurons->encoders, rows, neurons->blocks, i, row + 1) /
                                  packed->encoder_bit));
}

static void pack_term(const NefPacked* packed, const NefNeurons* neurons, size_t term,
                      int32_t* words)
{
    const size_t terms = neurons->terms, count = neurons->blocks * NEF_LANES;
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs(entry(neurons->decoders, terms, neurons->blocks, i, term)));
    const double bit = packed->decoder_bits[term] = bit_for(largest > 0 ? largest : 1);
    for (size_t i = 0; i < count; i++) {
        float* decoder = &neurons->decoders[nef_table_index(terms, i, term)];
        const long whole = lrint((double)*decoder / bit);
        *decoder = (float)(bit * (double)whole);
        words[(i / NEF_BLOCK * terms + term) * NEF_LANES + i % NEF_LANES] |=
            i % NEF_BLOCK < NEF_LANES ? pair_of(whole, 0) : pair_of(0, whole);
    }
}

NefPacked* nef_pack(Nef* nef, const NefNeurons* neurons, double encoder_bit)
{
    const size_t blocks = (neurons->blocks + 1) / 2;
    const uint32_t pairs = neurons->dimensions / 2 + 1;
    NefPacked* packed = nef_memory(nef, 1, sizeof *packed);
    int32_t* encoders = nef_memory(nef, blocks * NEF_BLOCK * pairs, sizeof(int32_t));
    int32_t* decoders = nef_memory(nef, blocks * NEF_LANES * neurons->terms, sizeof(int32_t));
    if (!packed || !encoders || !decoders)
        return NULL;
    *packed = (NefPacked){
        .kernel = nef->kernel,
        .neurons = {pairs, neurons->terms, encoders, decoders,
                    nef_state(nef, blocks * NEF_BLOCK, sizeof(float)),
                    nef_memory(nef, pairs, NEF_LANES * sizeof(int32_t))},
        .blocks = blocks,
        .dimensions = neurons->dimensions,
        .encoder_bit = encoder_bit,
        .decoder_bits = nef_memory(nef, neurons->terms, sizeof(double)),
        .x = nef_memory(nef, pairs, sizeof(int32_t)),
        .sums = nef_memory(nef, neurons->terms, sizeof(int32_t)),
        .totals = nef_memory(nef, neurons->terms, sizeof(double)),
    };
    if (!packed->neurons.voltage || !packed->neurons.spread || !packed->decoder_bits ||
        !packed->x || !packed->sums || !packed->totals)
        return NULL;
    pack_encoders(packed, neurons, encoders);
    for (size_t term = 0; term < neurons->terms; term++)
        pack_term(packed, neurons, term, decoders);
    return packed;
}

float* nef_packed_voltages(const NefPacked* packed)
{
    return packed->neurons.voltage;
}

/* Gives what a current of 1 is in the kernel's sums. */
static float pack_input(const NefPacked* packed, const float* x)
{
    float square = 0, one = USUAL_ONE;
    for (uint32_t d = 0; d < packed->dimensions; d++)
        square += x[d] * x[d];
    while (square * one * one > (LARGEST - 1.0f) * (LARGEST - 1.0f) && one > 1)
        one /= 2;
    long low = lrintf(one);
    for (uint32_t d = 0; d <= packed->dimensions; d += 2) {
        packed->x[d / 2] = pair_of(low, d < packed->dimensions ? lrintf(x[d] * one) : 0);
        low = d + 1 < packed->dimensions ? lrintf(x[d + 1] * one) : 0;
    }
    return one / (float)packed->encoder_bit;
}

void nef_packed_step(NefPacked* packed, const float* x, float* terms)
{
    const uint32_t count = packed->neurons.terms;
    NefSweep sweep = {.x = packed->x,
                      .scale = NEF_MEMBRANE_SHARE / pack_input(packed, x),
                      .backwards = packed->backwards = !packed->backwards};
    for (uint32_t term = 0; term < count; term++)
        packed->totals[term] = 0;
    for (size_t done = 0; done < packed->blocks; done += sweep.count) {
        sweep.count = packed->blocks - done < SWEEP_BLOCKS ? packed->blocks - done : SWEEP_BLOCKS;
        sweep.first = sweep.backwards ? packed->blocks - done - sweep.count : done;
        packed->kernel->spike(&packed->neurons, &sweep, packed->sums);
        for (uint32_t term = 0; term < count; term++)
            packed->totals[term] += packed->sums[term];
    }
    for (uint32_t term = 0; term < count; term++)
        terms[term] = (float)(packed->totals[term] * packed->decoder_bits[term]);
}

void nef_packed_activity(const NefPacked* packed, const NefNeurons* neurons)
{
    for (size_t i = 0; i < neurons->blocks * NEF_LANES; i++)
        neurons->activity[i] = signbit(packed->neurons.voltage[i]) ? 1 : 0;
}
