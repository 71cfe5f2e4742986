/* The inner loops of solving for decoders. */
#include "kernel/lif_rate.h"

void KERNEL_SYMBOL(nef_multiply)(const int32_t* band, const int16_t* vector, const uint64_t* used,
                                 size_t words, double weight, double* sums, size_t count)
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

NEF_INLINE void weigh_terms(const NefWeighing* job, size_t first, size_t terms)
{
    typedef float Halves __attribute__((vector_size(2 * WIDTH), may_alias));
    typedef double Doubles __attribute__((vector_size(4 * WIDTH)));
    const size_t count = job->count;
    for (size_t i = 0; i < count; i += WIDTH) {
        Doubles sums[TERMS_AT_ONCE][2] = {0};
        for (size_t k = 0; k < job->points; k++) {
            const float* rates = job->rates + k * count + i;
            if (!any_bit(*(const Ints*)rates))
                continue;
            for (size_t half = 0; half < 2; half++) {
                const Doubles wide = __builtin_convertvector(((const Halves*)rates)[half], Doubles);
                for (size_t term = 0; term < terms; term++)
                    sums[term][half] += wide * job->factors[(first + term) * job->stride + k];
            }
        }
        for (size_t term = 0; term < terms; term++)
            for (size_t lane = 0; lane < WIDTH; lane++)
                job->sums[(first + term) * count + i + lane] +=
                    job->unit * sums[term][lane / (WIDTH / 2)][lane % (WIDTH / 2)];
    }
}

void KERNEL_SYMBOL(nef_weigh)(const NefWeighing* job)
{
    for (size_t first = 0; first < job->terms; first += TERMS_AT_ONCE)
        WITH_TERMS(job->terms - first, weigh_terms(job, first, TERMS))
}

/* Lists the blocks of points at which a neuron fires at all, and leaves its rates there. */
NEF_INLINE size_t list_rates(const NefNeurons* neurons, size_t dimensions, size_t neuron,
                             const NefPoints* points)
{
    const float* encoder = neurons->encoders + nef_table_index(1 + dimensions, neuron, 0);
    const Floats* x = (const Floats*)points->x;
    Floats* rates = (Floats*)points->rates;
    uint32_t* active = points->active;
    size_t count = 0;
    for (size_t block = 0, end = points->blocks; block < end; block++, x += dimensions * VECTORS) {
        uint32_t fires = 0;
        for (size_t v = 0; v < VECTORS; v++) {
            Floats current = floats(encoder[0]);
            for (size_t d = 0; d < dimensions; d++)
                current += x[d * VECTORS + v] * encoder[(1 + d) * NEF_LANES];
            rates[count * VECTORS + v] = current;
            fires |= sign_bits(1 - current);
        }
        active[count] = (uint32_t)block;
        count += fires != 0;
    }
    const NefNeurons own = *neurons;
    for (size_t v = 0; v < count * VECTORS; v++)
        rates[v] = rate_of(&own, rates[v]);
    return count;
}

NEF_INLINE void echo_terms(const NefNeurons* neurons, size_t neuron, const NefPoints* points,
                           size_t count, size_t first, size_t terms)
{
    const size_t stride = (size_t)neurons->terms * VECTORS;
    const Floats *rates = (const Floats*)points->rates,
                 *weights = (const Floats*)points->weights + first * VECTORS;
    Floats *echoes = (Floats*)points->echoes + first * VECTORS, sums[TERMS_AT_ONCE][VECTORS] = {0};
    const uint32_t* active = points->active;
    for (size_t i = 0; i < count; i++)
        for (size_t term = 0; term < terms; term++)
            for (size_t v = 0; v < VECTORS; v++)
                sums[term][v] +=
                    rates[i * VECTORS + v] * weights[active[i] * stride + term * VECTORS + v];
    float decoders[TERMS_AT_ONCE];
    for (size_t term = 0; term < terms; term++)
        neurons->decoders[nef_table_index(neurons->terms, neuron, first + term)] = decoders[term] =
            row_total(sums[term]);
    for (size_t i = 0; i < count; i++) {
        Floats* own = echoes + active[i] * stride;
        for (size_t v = 0; v < VECTORS; v++) {
            const Floats rate = rates[i * VECTORS + v];
            for (size_t term = 0; term < terms; term++)
                own[term * VECTORS + v] += rate * decoders[term];
        }
    }
}

void KERNEL_SYMBOL(nef_echo)(const NefNeurons* neurons, const NefPoints* points)
{
    const size_t dimensions = neurons->dimensions;
    for (size_t i = 0; i < neurons->blocks * NEF_LANES; i++) {
        const size_t count = dimensions == 1   ? list_rates(neurons, 1, i, points)
                             : dimensions == 2 ? list_rates(neurons, 2, i, points)
                             : dimensions == 3 ? list_rates(neurons, 3, i, points)
                                               : list_rates(neurons, dimensions, i, points);
        for (size_t first = 0; first < neurons->terms; first += TERMS_AT_ONCE)
            WITH_TERMS(neurons->terms - first, echo_terms(neurons, i, points, count, first, TERMS))
    }
}
