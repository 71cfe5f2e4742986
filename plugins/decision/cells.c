/*     C v' = -(g_leak + g_gaba) (v - rest) - (g_external + g_ampa + g_nmda unblocked(v)) v
 *     s' = -s / 100 ms + 0.5 / ms x (1 - s),   x' = -x / 2 ms + spikes
 *
 * Euler's method keeps the area under each synaptic pulse exact, and the rates hang on that.
 * This file is compiled once for each kernel. */
#include "cells.h"

#include "simd.h"

/* v never leaves -70..-50 mV. There, this cubic is within 0.05% of v unblocked(v). */
static const float nmda_mv[] = {-20.033599f, -0.23109540f, 0.0017909216f, 2.342012e-05f};

/* Mixes each bit into all others. The constants are from C. Wellons's search for such hashes. */
static Words scramble(Words x)
{
    x = (x ^ x >> 16) * 0x7feb352d;
    x = (x ^ x >> 15) * 0x846ca68b;
    return x ^ x >> 16;
}

static void bombard(Cells* cells, const Background* background, uint32_t key)
{
    typedef int16_t Halves __attribute__((vector_size(sizeof(Words))));
    const Background limits = *background;
    Words counter;
    for (uint32_t lane = 0; lane < WIDTH; lane++)
        counter[lane] = key + lane;
    /* Three short loops run faster than one long chain. */
    Words words[SLOTS / 2 / WIDTH];
    for (size_t i = 0; i < BASIN_COUNT(words); i++, counter += WIDTH)
        words[i] = scramble(counter);
    for (size_t i = 0; i < BASIN_COUNT(words); i++) {
        Halves events = {0};
        for (int k = 0; k < MOST_EVENTS; k++)
            events += (Halves)words[i] < limits.below[k];
        words[i] = (Words)-events;
    }
    Floats *low = (Floats*)cells->external, *high = low + BASIN_COUNT(words);
    for (size_t i = 0; i < BASIN_COUNT(words); i++) {
        low[i] += __builtin_convertvector((Ints)words[i] & 0xffff, Floats);
        high[i] += __builtin_convertvector((Ints)words[i] >> 16, Floats);
    }
}

static uint32_t charge(Cells* cells, const Pool* pool, const Gating* input, uint16_t* fired)
{
    const CellType type = *pool->type;
    const float gain = STEP_MS / type.capacitance, external = gain * type.external;
    const float down = gain * (type.leak + type.gaba * input->gaba);
    const float ampa = gain * type.ampa * input->ampa, nmda = gain * type.nmda * input->nmda;

    /* The next v by all that the cells share, as one cubic. */
    const float c0 = down * REST_MV - nmda * nmda_mv[0], c1 = 1 - down - ampa - nmda * nmda_mv[1];
    const float c2 = -nmda * nmda_mv[2], c3 = -nmda * nmda_mv[3];

    uint32_t count = 0;
    for (size_t group = pool->first, end = group + pool->count; group < end; group += GROUP) {
        Floats *voltage = (Floats*)&cells->v[group], *outside = (Floats*)&cells->external[group];
        Ints any = {0};
        for (size_t k = 0; k < GROUP / WIDTH; k++) {
            const Floats v = voltage[k], s = outside[k];
            const Floats next = (c0 + v * (c1 - external * s)) + (v * v) * (c2 + v * c3);
            voltage[k] = next;
            outside[k] = s * (1 - STEP_MS / AMPA_MS);
            any |= (Ints)next < (Ints)floats(THRESHOLD_MV); /* both are negative */
        }
        if (!sign_bits(any)) /* as in all but one group in fifty */
            continue;
        for (size_t k = 0; k < GROUP; k += WIDTH)
            for (uint32_t lanes = sign_bits(*(Floats*)&cells->v[group + k] > THRESHOLD_MV); lanes;
                 lanes &= lanes - 1)
                fired[count++] = (uint16_t)(group + k + (size_t)__builtin_ctz(lanes));
    }
    return count;
}

static float open_channels(Recent* recent)
{
    Floats opened[VECTORS] = {0};
    for (uint64_t row = recent->oldest / NEF_LANES * NEF_LANES; row < recent->next;
         row += NEF_LANES)
        for (size_t k = 0; k < VECTORS; k++) {
            Floats* rise = (Floats*)&recent->rise[row % RECENT] + k;
            Floats* s = (Floats*)&recent->nmda[row % RECENT] + k;
            const Floats gained = *rise * (1 - *s);
            opened[k] += gained;
            *s = *s * NMDA_KEEP + gained;
            *rise *= 1 - STEP_MS / NMDA_RISE_MS;
        }
    return row_total(opened);
}

const CellLoops KERNEL_SYMBOL(cell_loops) = {bombard, charge, open_channels};
