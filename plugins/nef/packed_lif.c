#include "nef/packed_lif.h"

#include "nef/active_set.h"

enum {
    LARGEST = INT16_MAX,
    /* The bias is one more encoder, of an input that is 1. Inputs are scaled so that this is
       USUAL_ONE, or less by powers of two if they are long. Then no current overflows 32 bits. */
    USUAL_ONE = 1 << 14,
};

struct NefPacked {
    const NefKernel* kernel;
    NefSpiking neurons;
    NefActiveSet* active_set;
    uint32_t *places, *order; /* of each neuron in these tables, and the reverse */
    uint32_t dimensions;
    double encoder_bit;
    float* decoder_bits; /* for each term */
    bool backwards;      /* which changes no result, and so is not state */
    int32_t* x;          /* scratch */
    int32_t* sums;       /* scratch */
    NefCrew* crew;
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

/* Padding, past the last row, is 0. */
static double encoder(const NefNeurons* neurons, size_t neuron, size_t row)
{
    const size_t rows = 1 + neurons->dimensions;
    return row < rows ? (double)neurons->encoders[nef_table_index(rows, neuron, row)] : 0;
}

static double gain(const NefNeurons* neurons, size_t neuron)
{
    double square = 0;
    for (size_t row = 1; row <= neurons->dimensions; row++)
        square += pow(encoder(neurons, neuron, row), 2);
    return sqrt(square);
}

double nef_round_encoders(const NefNeurons* neurons)
{
    const size_t rows = 1 + neurons->dimensions, count = neurons->blocks * NEF_LANES;
    double largest = 1;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fmax(gain(neurons, i), fabs(encoder(neurons, i, 0))));
    const double bit = bit_for(largest);
    for (size_t i = 0; i < count * rows; i++)
        neurons->encoders[i] = (float)(bit * rint((double)neurons->encoders[i] / bit));
    return bit;
}

static void pack_encoders(const NefPacked* packed, const NefNeurons* neurons, int32_t* words,
                          float* gains)
{
    const size_t pairs = packed->neurons.pairs;
    for (size_t i = 0; i < neurons->blocks * NEF_LANES; i++) {
        const size_t place = packed->places[i];
        gains[place] = (float)gain(neurons, i);
        for (size_t pair = 0; pair < pairs; pair++)
            words[(place / NEF_BLOCK * pairs + pair) * NEF_BLOCK + place % NEF_BLOCK] =
                pair_of(lrint(encoder(neurons, i, 2 * pair) / packed->encoder_bit),
                        lrint(encoder(neurons, i, 2 * pair + 1) / packed->encoder_bit));
    }
}

static void pack_term(const NefPacked* packed, const NefNeurons* neurons, size_t term,
                      int32_t* words)
{
    const size_t terms = neurons->terms, count = neurons->blocks * NEF_LANES;
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = fmax(largest, fabs((double)neurons->decoders[nef_table_index(terms, i, term)]));
    const double bit = bit_for(largest > 0 ? largest : 1);
    packed->decoder_bits[term] = (float)bit;
    for (size_t i = 0; i < count; i++) {
        float* decoder = &neurons->decoders[nef_table_index(terms, i, term)];
        const long whole = lrint((double)*decoder / bit);
        const size_t place = packed->places[i];
        *decoder = (float)(bit * (double)whole);
        words[(place / NEF_BLOCK * terms + term) * NEF_LANES + place % NEF_LANES] |=
            place % NEF_BLOCK < NEF_LANES ? pair_of(whole, 0) : pair_of(0, whole);
    }
}

NefPacked* nef_pack(Nef* nef, const NefNeurons* neurons, double encoder_bit, const uint32_t* order)
{
    const size_t blocks = (neurons->blocks + 1) / 2;
    const uint32_t pairs = neurons->dimensions / 2 + 1;
    NefPacked* packed = nef_memory(nef, 1, sizeof *packed);
    int32_t* encoders = nef_memory(nef, blocks * NEF_BLOCK * pairs, sizeof(int32_t));
    int32_t* decoders = nef_memory(nef, blocks * NEF_LANES * neurons->terms, sizeof(int32_t));
    float* gains = nef_memory(nef, blocks * NEF_BLOCK, sizeof(float));
    if (!packed || !encoders || !decoders || !gains)
        return NULL;
    *packed = (NefPacked){
        .kernel = nef->kernel,
        .neurons = {.pairs = pairs,
                    .terms = neurons->terms,
                    .encoders = encoders,
                    .decoders = decoders,
                    .voltage = nef_state(nef, blocks * NEF_BLOCK, sizeof(float)),
                    .spread = nef_memory(nef, pairs, NEF_LANES * sizeof(int32_t))},
        .places = nef_memory(nef, neurons->blocks * NEF_LANES, sizeof(uint32_t)),
        .order = nef_memory(nef, neurons->blocks * NEF_LANES, sizeof(uint32_t)),
        .dimensions = neurons->dimensions,
        .encoder_bit = encoder_bit,
        .decoder_bits = nef_memory(nef, neurons->terms, sizeof(float)),
        .x = nef_memory(nef, pairs, sizeof(int32_t)),
        .sums = nef_memory(nef, neurons->terms, sizeof(int32_t)),
    };
    packed->crew = nef_crew_new(nef, &packed->neurons, blocks);
    if (!packed->neurons.voltage || !packed->neurons.spread || !packed->places || !packed->order ||
        !packed->decoder_bits || !packed->x || !packed->sums || !packed->crew)
        return NULL;
    for (uint32_t place = 0; place < neurons->blocks * NEF_LANES; place++)
        packed->places[packed->order[place] = order[place]] = place;
    pack_encoders(packed, neurons, encoders, gains);
    for (size_t term = 0; term < neurons->terms; term++)
        pack_term(packed, neurons, term, decoders);
    packed->active_set = nef_active_set_new(nef, blocks, neurons->dimensions, gains);
    return packed->active_set ? packed : NULL;
}

float* nef_packed_voltage(const NefPacked* packed, size_t neuron)
{
    return &packed->neurons.voltage[packed->places[neuron]];
}

void nef_packed_wake(const NefPacked* packed)
{
    nef_active_set_wake(packed->active_set);
}

/* Gives the size of a bit. */
static float pack_input(const NefPacked* packed, const float* x)
{
    float square = 0, one = USUAL_ONE, bit = 1 / one;
    for (uint32_t d = 0; d < packed->dimensions; d++)
        square += x[d] * x[d];
    while (square * one * one > (LARGEST - 1.0f) * (LARGEST - 1.0f) && one > 1) {
        one /= 2;
        bit *= 2;
    }
    long low = lrintf(one);
    for (uint32_t d = 0; d <= packed->dimensions; d += 2) {
        packed->x[d / 2] = pair_of(low, d < packed->dimensions ? lrintf(x[d] * one) : 0);
        low = d + 1 < packed->dimensions ? lrintf(x[d + 1] * one) : 0;
    }
    return bit;
}

void nef_packed_step(NefPacked* packed, const float* x, float* terms)
{
    const float bit = pack_input(packed, x);
    NefSweep sweep = {.x = packed->x,
                      .scale = NEF_MEMBRANE_SHARE * (float)packed->encoder_bit * bit,
                      .backwards = packed->backwards = !packed->backwards};
    nef_active_set_choose(packed->active_set, packed->crew, x, bit, &sweep);
    if (sweep.count == 0 || sweep.count >= 2 * (size_t)NEF_LEAST_SHARE) {
        const double* totals = nef_crew_spike(packed->crew, &sweep);
        for (uint32_t term = 0; term < packed->neurons.terms; term++)
            terms[term] = (float)totals[term] * packed->decoder_bits[term];
        return;
    }
    packed->kernel->spike(&packed->neurons, &sweep, packed->sums);
    for (uint32_t term = 0; term < packed->neurons.terms; term++)
        terms[term] = (float)packed->sums[term] * packed->decoder_bits[term];
}

void nef_packed_activity(const NefPacked* packed, const NefNeurons* neurons)
{
    for (size_t i = 0; i < neurons->blocks * NEF_LANES; i++)
        neurons->activity[i] = signbit(*nef_packed_voltage(packed, i)) ? 1 : 0;
}

void nef_packed_report(const NefPacked* packed, const Nef* nef, uint32_t first, size_t count)
{
    nef_report_voltages(nef, first, packed->neurons.voltage, packed->order, count);
}
