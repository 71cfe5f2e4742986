/* The loops over the usual leaky integrate-and-fire neurons, whose tables are packed in 16 bits. */
#include "kernel/loops.h"

/* Steps a vector of neurons, and tells which of them fire. With a the membrane's share,
   `push` is a J. kernel.h says what a negative voltage stands for. */
NEF_INLINE Mask step_neurons(Floats* voltage, Floats push)
{
    const Floats was = *voltage, keep = floats(1 - NEF_MEMBRANE_SHARE);
    const Floats kept = was * choose((Ints)was, push, keep);
    const Floats risen = kept + push;
    const Mask fired = above((Ints)risen, (Ints)floats(1)); /* as integers, on less busy ports */
    *voltage = where(fired, (keep - kept) / (NEF_MEMBRANE_SHARE - push), at_least_zero(risen));
    return fired;
}

NEF_INLINE const Ints* encoders_of(const NefSpiking* neurons, size_t pairs, size_t block)
{
    return (const Ints*)neurons->encoders + block * pairs * 2 * VECTORS;
}

NEF_INLINE Floats push_of(const Ints* encoders, const Ints* x, size_t pairs, float scale)
{
    Words current = dot_pairs(encoders[0], x[0]);
    for (size_t pair = 1; pair < pairs; pair++)
        current += dot_pairs(encoders[pair * 2 * VECTORS], x[pair]);
    return __builtin_convertvector((Ints)current, Floats) * scale;
}

/* The sums come out negated. */
NEF_INLINE void add_decoders(Words* sum, size_t terms, const Ints* decoders,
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
NEF_INLINE void spike_with(const NefSpiking* neurons, const NefSweep* sweep, const Ints* x,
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
NEF_INLINE void decode_spikes(const NefSpiking* neurons, const NefSweep* sweep, size_t first_term,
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

void KERNEL_SYMBOL(nef_spike)(const NefSpiking* neurons, const NefSweep* sweep, int32_t* sums)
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

uint32_t KERNEL_SYMBOL(nef_list_awake)(const NefSpiking* neurons, const NefSweep* sweep,
                                       const float* margins, uint32_t* awake)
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

uint32_t KERNEL_SYMBOL(nef_list_negative)(const float* values, const uint32_t* names, size_t count,
                                          uint32_t* list)
{
    uint32_t listed = 0;
#if defined(NEF_AVX512)
    for (size_t i = 0; i < count; i += WIDTH) {
        const Mask set = (Mask)sign_bits(*(const Floats*)(values + i));
        _mm512_storeu_si512(list + listed,
                            _mm512_maskz_compress_epi32(set, _mm512_load_si512(names + i)));
        listed += (uint32_t)__builtin_popcount(set);
    }
#else
    for (size_t first = 0; first < count; first += 64) {
        uint64_t set = 0;
        for (size_t i = 0; i < 64 && first + i < count; i += WIDTH)
            set |= (uint64_t)sign_bits(*(const Floats*)(values + first + i)) << i;
        for (; set; set &= set - 1)
            list[listed++] = names[first + (size_t)__builtin_ctzll(set)];
    }
#endif
    return listed;
}
