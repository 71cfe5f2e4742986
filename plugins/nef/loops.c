/* The kit's loops over neurons. This file is compiled once for each kernel. */
#include "simd.h"

enum { TERMS_AT_ONCE = 6 /* as many sums as find room in 16 registers */ };

/* Runs `call`, in which TERMS is a constant: `count`, or TERMS_AT_ONCE if that is less. */
#define WITH_TERMS(count, call)                                                                    \
    switch (count) {                                                                               \
        TERMS_CASE(case 1, 1, call)                                                                \
        TERMS_CASE(case 2, 2, call)                                                                \
        TERMS_CASE(case 3, 3, call)                                                                \
        TERMS_CASE(case 4, 4, call)                                                                \
        TERMS_CASE(case 5, 5, call)                                                                \
        TERMS_CASE(default, TERMS_AT_ONCE, call)                                                   \
    }
#define TERMS_CASE(label, count, call)                                                             \
    label : {                                                                                      \
        enum { TERMS = (count) };                                                                  \
        call;                                                                                      \
    } break;

/* ---- Spiking LIF neurons ---- */

/* Steps a vector of neurons, and tells which of them fire. With a the membrane's share,
   `push` is a J. kernel.h says what a negative voltage stands for. */
SPECIALISED Mask step_neurons(Floats* voltage, Floats push)
{
    const Floats was = *voltage, keep = floats(1 - NEF_MEMBRANE_SHARE);
    const Floats kept = was * choose((Ints)was, push, keep);
    const Floats risen = kept + push;
    const Mask fired = above((Ints)risen, (Ints)floats(1)); /* as integers, on less busy ports */
    *voltage = where(fired, (keep - kept) / (NEF_MEMBRANE_SHARE - push), at_least_zero(risen));
    return fired;
}

SPECIALISED const Ints* encoders_of(const NefSpiking* neurons, size_t pairs, size_t block)
{
    return (const Ints*)neurons->encoders + block * pairs * 2 * VECTORS;
}

SPECIALISED Floats push_of(const Ints* encoders, const Ints* x, size_t pairs, float scale)
{
    Words current = dot_pairs(encoders[0], x[0]);
    for (size_t pair = 1; pair < pairs; pair++)
        current += dot_pairs(encoders[pair * 2 * VECTORS], x[pair]);
    return __builtin_convertvector((Ints)current, Floats) * scale;
}

/* The sums come out negated. */
SPECIALISED void add_decoders(Words* sum, size_t terms, const Ints* decoders,
                              const Ints* minus_spikes)
{
    for (size_t term = 0; term < terms; term++)
        for (size_t v = 0; v < VECTORS; v++)
            sum[term] += dot_pairs(decoders[term * VECTORS + v], minus_spikes[v]);
}

/* One pass encodes, steps and decodes, so that each table is read once. From a neuron's encoders to
   its decoders is a longer chain than a processor can look ahead. So each turn steps one block,
   encodes the next, and decodes the one before: three short chains that do not wait for each other.
 */
SPECIALISED void spike_with(const NefSpiking* neurons, const NefSweep* sweep, const Ints* x,
                            size_t pairs, size_t terms, int32_t* sums)
{
    const ptrdiff_t way = sweep->backwards ? -1 : 1;
    const uint32_t* listed = sweep->blocks + (sweep->backwards ? sweep->count - 1 : 0);
    const uint32_t* last = sweep->blocks + (sweep->backwards ? 0 : sweep->count - 1);
    const NefSpiking tables = *neurons;
    const float scale = sweep->scale;

    Words sum[TERMS_AT_ONCE] = {0};
    Ints minus_spikes[VECTORS] = {0};
    Floats push[2 * VECTORS];
    const Ints* decoders = (const Ints*)tables.decoders;
    for (size_t v = 0; v < 2 * (size_t)VECTORS; v++)
        push[v] = push_of(encoders_of(&tables, pairs, *listed) + v, x, pairs, scale);
    for (bool more = true; more;) {
        const size_t block = *listed;
        more = listed != last;
        listed += more ? way : 0;
        const Ints* encoders = encoders_of(&tables, pairs, *listed);
        Floats* voltage = (Floats*)tables.voltage + block * 2 * VECTORS;
        add_decoders(sum, terms, decoders, minus_spikes);
#pragma GCC unroll 4
        for (size_t v = 0, w = VECTORS; v < VECTORS; v++, w++) {
            const Mask low = step_neurons(voltage + v, push[v]);
            push[v] = push_of(encoders + v, x, pairs, scale);
            const Mask high = step_neurons(voltage + w, push[w]);
            push[w] = push_of(encoders + w, x, pairs, scale);
            minus_spikes[v] = pair_up(low, high);
        }
        decoders = (const Ints*)tables.decoders + block * tables.terms * VECTORS;
    }
    add_decoders(sum, terms, decoders, minus_spikes);
    for (size_t term = 0; term < terms; term++)
        sums[term] = (int32_t)-total(sum[term]);
}

/* For the terms that found no room in the first pass. */
SPECIALISED void decode_spikes(const NefSpiking* neurons, const NefSweep* sweep, size_t first_term,
                               size_t terms, int32_t* sums)
{
    Words sum[TERMS_AT_ONCE] = {0};
    for (size_t i = 0; i < sweep->count; i++) {
        const size_t block = sweep->blocks[i];
        const Ints* voltage = (const Ints*)neurons->voltage + block * 2 * VECTORS;
        const Ints* decoders =
            (const Ints*)neurons->decoders + (block * neurons->terms + first_term) * VECTORS;
        Ints minus_spikes[VECTORS];
        for (size_t v = 0; v < VECTORS; v++)
            minus_spikes[v] =
                pair_up(above(ints(0), voltage[v]), above(ints(0), voltage[VECTORS + v]));
        add_decoders(sum, terms, decoders, minus_spikes);
    }
    for (size_t term = 0; term < terms; term++)
        sums[first_term + term] = (int32_t)-total(sum[term]);
}

static const Ints* spread_out(const NefSpiking* neurons, const NefSweep* sweep)
{
    Ints* x = (Ints*)neurons->spread;
    for (size_t pair = 0; pair < neurons->pairs; pair++)
        x[pair] = ints(sweep->x[pair]);
    return x;
}

static void spike(const NefSpiking* neurons, const NefSweep* sweep, int32_t* sums)
{
    if (neurons->pairs == 1) {
        const Ints x[] = {ints(sweep->x[0])};
        WITH_TERMS(neurons->terms, spike_with(neurons, sweep, x, 1, TERMS, sums))
    } else if (neurons->pairs == 2) {
        const Ints x[] = {ints(sweep->x[0]), ints(sweep->x[1])};
        WITH_TERMS(neurons->terms, spike_with(neurons, sweep, x, 2, TERMS, sums))
    } else {
        const Ints* x = spread_out(neurons, sweep);
        WITH_TERMS(neurons->terms, spike_with(neurons, sweep, x, neurons->pairs, TERMS, sums))
    }
    for (size_t first = TERMS_AT_ONCE; first < neurons->terms; first += TERMS_AT_ONCE)
        WITH_TERMS(neurons->terms - first, decode_spikes(neurons, sweep, first, TERMS, sums))
}

static uint32_t list_awake(const NefSpiking* neurons, const NefSweep* sweep, const float* margins,
                           uint32_t* awake)
{
    const Ints* x = spread_out(neurons, sweep);
    uint32_t count = 0;
    for (size_t i = 0; i < sweep->count; i++) {
        const size_t block = sweep->blocks[i], first = block * 2 * VECTORS;
        Ints stirs = {0};
        for (size_t v = 0; v < 2 * (size_t)VECTORS; v++)
            stirs |= ((const Ints*)neurons->voltage)[first + v];
        if (!any_bit(stirs))
            for (size_t v = 0; v < 2 * (size_t)VECTORS; v++)
                stirs |= push_of(encoders_of(neurons, neurons->pairs, block) + v, x, neurons->pairs,
                                 sweep->scale) +
                             ((const Floats*)margins)[first + v] >
                         0;
        awake[count] = (uint32_t)block;
        count += any_bit(stirs);
    }
    return count;
}

/* ---- The same neurons at their steady rates ---- */

/* For y = m 2^e with m within a factor sqrt 2 of 1, ln y = e ln 2 + 2 atanh((m - 1) / (m + 1)). */
static Floats logarithm(Floats y)
{
    const Ints e = (Ints)((Words)y - (Words)floats(0.70710678f)) >> 23;
    const Floats m = (Floats)((Words)y - ((Words)e << 23));
    const Floats z = (m - 1) / (m + 1), square = z * z;
    const Floats series = 2 + square * (2.0f / 3 + square * (2.0f / 5 + square * (2.0f / 7)));
    return __builtin_convertvector(e, Floats) * 0.69314718f + z * series;
}

static void rate(const NefNeurons* neurons, const float* x)
{
    const size_t dimensions = neurons->dimensions;
    const Floats* rows = (const Floats*)neurons->encoders;
    Floats* activity = (Floats*)neurons->activity;
    for (size_t left = neurons->blocks; left; left--, rows += (1 + dimensions) * VECTORS)
        for (size_t v = 0; v < VECTORS; v++) {
            Floats current = rows[v];
            for (size_t d = 0; d < dimensions; d++)
                current += rows[(1 + d) * VECTORS + v] * x[d];
            const Floats steps = logarithm(current / (current - 1)) * NEF_MEMBRANE_STEPS + 1;
            *activity++ = (Floats)((current > 1) & (Ints)(1 / steps));
        }
}

SPECIALISED void decode_rates(const NefNeurons* neurons, size_t first, size_t count, float* terms)
{
    Floats sums[TERMS_AT_ONCE][VECTORS] = {0};
    for (size_t block = 0; block < neurons->blocks; block++) {
        const Floats* rows =
            (const Floats*)neurons->decoders + (block * neurons->terms + first) * VECTORS;
        const Floats* activity = (const Floats*)neurons->activity + block * VECTORS;
        for (size_t v = 0; v < VECTORS; v++)
            for (size_t term = 0; term < count; term++)
                sums[term][v] += rows[term * VECTORS + v] * activity[v];
    }
    for (size_t term = 0; term < count; term++)
        terms[first + term] = row_total(sums[term]);
}

static void decode(const NefNeurons* neurons, float* terms)
{
    for (size_t first = 0; first < neurons->terms; first += TERMS_AT_ONCE)
        WITH_TERMS(neurons->terms - first, decode_rates(neurons, first, TERMS, terms))
}

/* ---- Staggered integrate-and-fire neurons ---- */

/* A neuron fires when its voltage wraps around. */
SPECIALISED Shorts charge(Shorts* voltage, Shorts drive)
{
    const Shorts was = *voltage, risen = (Shorts)((UnsignedShorts)was + (UnsignedShorts)drive);
    *voltage = risen;
    return risen < was;
}

SPECIALISED uint64_t count_spikes(Shorts* voltage, uint32_t rows, const NefGroup* group,
                                  uint16_t drive)
{
    const Shorts part = (int16_t)drive + (Shorts){0};
    const size_t count = (size_t)rows * SHORT_VECTORS;
    uint64_t spikes = 0;
    for (size_t v = 0; v < count; v += 2) {
        Shorts fired[2] = {0};
        for (size_t k = v; k < v + 2 && k < count; k++) {
            Shorts own = part;
            if (k < SHORT_VECTORS)
                own &= ((const Shorts*)group->real)[k];
            fired[k - v] = charge(voltage + k, own);
        }
        spikes += count_set(fired[0], fired[1]);
    }
    return spikes;
}

/* Each tier waits for the one before, so what counts here is latency. That is why what is left over
   is kept as a drive in fixed point, and why its sign, which is random, chooses without a branch.
 */
SPECIALISED double stagger_with(const NefTiers* tiers, double x, uint32_t count, uint32_t rows,
                                bool noting)
{
    const double most = (double)NEF_IF_MAX_BURST * NEF_IF_THRESHOLD * NEF_IF_UNIT;
    const double wanted = fabs(x) * tiers->gain;
    const size_t size = (size_t)rows * SHORT_VECTORS;
    const uint64_t finer = tiers->finer;
    uint64_t left = (uint64_t)(int64_t)(wanted < most ? wanted : most);
    uint64_t off = -(uint64_t)(x < 0); /* all ones, or none */
    Shorts* voltage = (Shorts*)tiers->voltage;
    double decoded = 0;
    NefGroup* on = tiers->groups;
#pragma GCC unroll 4
    for (uint32_t tier = 0; tier < count; tier++, on += 2, voltage += 2 * size) {
        NefGroup* group = (NefGroup*)((char*)on + (off & sizeof *on));
        const uint32_t drive = (uint32_t)(left / NEF_IF_UNIT);
        const uint64_t turns =
            (uint64_t)(drive / NEF_IF_THRESHOLD) * group->neurons; /* that all make */
        const uint64_t spikes =
            count_spikes((Shorts*)((char*)voltage + (off & size * sizeof *voltage)), rows, group,
                         (uint16_t)drive);
        if (noting) {
            on[0].drive = on[1].drive = 0;
            group->drive = drive;
        }
        decoded += group->quantum * (double)(int64_t)(turns + spikes);
        left = left * finer - turns * group->spike_drive; /* may wrap, but ends up small */
        left -= spikes * group->spike_drive;
        const uint64_t too_many = -(left >> 63);
        off ^= too_many;
        left ^= too_many;
    }
    return decoded;
}

enum { FILTER_TIERS = 4, FILTER_ROWS = 3 }; /* of its default 384 neurons */

static bool is_the_filters(const NefTiers* tiers)
{
    return tiers->count == FILTER_TIERS && tiers->rows == FILTER_ROWS;
}

static double stagger(const NefTiers* tiers, double x)
{
    return is_the_filters(tiers) ? stagger_with(tiers, x, FILTER_TIERS, FILTER_ROWS, true)
                                 : stagger_with(tiers, x, tiers->count, tiers->rows, true);
}

static void circle(const NefTiers* tiers, NefCircle* state, double pole, const double* drives,
                   double* decoded, size_t count)
{
    const NefTiers own = *tiers;
    NefCircle now = *state;
    for (size_t i = 0; i < count; i++) {
        now.x = nef_circle_next(&now, pole, drives[i]);
        now.decoded = decoded[i] = is_the_filters(&own)
                                       ? stagger_with(&own, now.x, FILTER_TIERS, FILTER_ROWS, false)
                                       : stagger(tiers, now.x);
    }
    *state = now;
}

/* ---- Solving for decoders ---- */

static void multiply(const int32_t* band, const int16_t* vector, const uint64_t* used, size_t words,
                     double weight, double* sums, size_t count)
{
    _Alignas(64) uint32_t products[NEF_BAND];
    enum { IN_A_ROW = NEF_BAND / WIDTH, AT_ONCE = IN_A_ROW < 8 ? IN_A_ROW : 8 /* in registers */ };
    for (size_t first = 0; first < IN_A_ROW; first += AT_ONCE) {
        Words totals[AT_ONCE] = {0};
        for (size_t word = 0; word < words; word++)
            for (uint64_t bits = used[word]; bits; bits &= bits - 1) {
                const size_t pair = 64 * word + (size_t)__builtin_ctzll(bits);
                int32_t factors;
                memcpy(&factors, vector + 2 * pair, sizeof factors);
                const Ints* row = (const Ints*)band + pair * IN_A_ROW + first;
                for (size_t v = 0; v < AT_ONCE; v++)
                    totals[v] += dot_pairs(row[v], ints(factors));
            }
        for (size_t v = 0; v < AT_ONCE; v++)
            ((Words*)products)[first + v] = totals[v];
    }
    for (size_t i = 0; i < count; i++)
        sums[i] += weight * products[i];
}

#define NAME_OF(kernel) #kernel
#define NAME(kernel) NAME_OF(kernel)

const NefKernel KERNEL_SYMBOL(nef_kernel) = {NAME(NEF_KERNEL), spike,   list_awake, rate,
                                             decode,           stagger, circle,     multiply};
