/*     C v' = -(g_leak + g_gaba) (v - rest) - (g_external + g_ampa + g_nmda unblocked(v)) v
 *     s' = -s / 100 ms + 0.5 / ms x (1 - s),   x' = -x / 2 ms + spikes
 *
 * Euler's method keeps the area under each synaptic pulse exact, and the rates hang on that.
 * This file is compiled once for each kernel. */
#include "cells.h"

#include "kernel/simd.h"

enum { IN_GROUP = GROUP / SHORT_WIDTH };

/* Each stage is done for a whole group before the next, so that neighbouring instructions do not
   wait for each other. */
#define FOR_GROUP(k) for (size_t k = 0; (k) < IN_GROUP; (k)++)

static Shorts shorts(int32_t value)
{
    return (int16_t)value + (Shorts){0};
}

static void bombard(Cells* cells, const Pool* pool, const Train* train, uint32_t key)
{
    typedef uint32_t Pairs __attribute__((vector_size(sizeof(Shorts))));
    const Train limits = *train;
    const Shorts keep = shorts(fraction(1 - STEP_MS / AMPA_MS));
    Pairs counter;
    for (uint32_t lane = 0; lane < SHORT_WIDTH / 2; lane++)
        counter[lane] = key + pool->first / 2 + lane;
    for (size_t group = pool->first, end = group + pool->count; group < end; group += GROUP) {
        /* A hash that mixes each bit into all others. The constants are from C. Wellons's search.
         */
        Pairs draws[IN_GROUP];
        FOR_GROUP (k) {
            draws[k] = (counter ^ counter >> 16) * 0x7feb352d;
            counter += SHORT_WIDTH / 2;
        }
        FOR_GROUP (k)
            draws[k] = (draws[k] ^ draws[k] >> 15) * 0x846ca68b;
        FOR_GROUP (k)
            draws[k] ^= draws[k] >> 16;

        Shorts* s = (Shorts*)&cells->external[group];
        FOR_GROUP (k) {
            Shorts minus_events = {0};
            for (int event = 0; event < MOST_EVENTS; event++)
                minus_events += (Shorts)draws[k] < limits.below[event];
            s[k] = times(s[k], keep) - minus_events * (int16_t)(ONE / EXTERNAL_SPAN);
        }
    }
}

/* In the stored voltage. */
typedef float Cubic __attribute__((vector_size(16)));
typedef int32_t Fractions __attribute__((vector_size(16)));

/* What drives each kind of synapse, in mV. v never leaves -70..-50, and there the last is within
   0.05% of -v unblocked(v). */
static const Cubic to_rest = {REST_MV - THRESHOLD_MV, -SPAN_MV},
                   to_zero = {-THRESHOLD_MV, -SPAN_MV};
static const Cubic unblocked_to_zero = {6.92904f, 5.628881f, 0.9919275f, -0.3237598f};

static Fractions rise_from(const CellType* type, Cubic current_pa)
{
    const Cubic rise = ONE * STEP_MS / RISE_SPAN_MV / type->capacitance * current_pa;
    return __builtin_convertvector(rise + (ONE + 0.5f), Fractions) - (int32_t)ONE; /* rounded */
}

static uint32_t list_fired(const Cells* cells, size_t group, uint16_t* fired)
{
    const Shorts* v = (const Shorts*)&cells->v[group];
    uint32_t vectors = 0, count = 0;
    FOR_GROUP (k)
        vectors |= (uint32_t)(not_negative(v[k]) != 0) << k;
    for (; vectors; vectors &= vectors - 1) {
        const size_t k = (size_t)__builtin_ctz(vectors);
        for (uint32_t bits = not_negative(v[k]); bits; bits &= bits - 1)
            fired[count++] = (uint16_t)(group + k * SHORT_WIDTH + (size_t)__builtin_ctz(bits) / 2);
    }
    return count;
}

static uint32_t charge(Cells* cells, const Pool* pool, const Gating* input, uint16_t* fired)
{
    const CellType* type = pool->type;
    const Fractions shared = rise_from(type, (type->leak + type->gaba * input->gaba) * to_rest +
                                                 type->ampa * input->ampa * to_zero +
                                                 type->nmda * input->nmda * unblocked_to_zero);
    const Fractions own = rise_from(type, type->external * EXTERNAL_SPAN * to_zero);

    /* Spikes come at random, so the groups that have any are noted without a branch. */
    uint32_t groups = 0, bit = 1;
    for (size_t group = pool->first, end = group + pool->count; group < end;
         group += GROUP, bit *= 2) {
        const Shorts *s = (Shorts*)&cells->external[group], *open = (Shorts*)&cells->open[group];
        Shorts *v = (Shorts*)&cells->v[group], rise[IN_GROUP], all = shorts(-1);
        FOR_GROUP (k)
            rise[k] = shorts(shared[2]) + times(v[k], shorts(shared[3]));
        FOR_GROUP (k)
            rise[k] = shorts(shared[1]) + times(s[k], shorts(own[1])) + times(v[k], rise[k]);
        FOR_GROUP (k)
            rise[k] = shorts(shared[0]) + times(s[k], shorts(own[0])) + times(v[k], rise[k]);
        FOR_GROUP (k)
            all &= v[k] += times(rise[k], open[k]);
        groups |= not_negative(all) ? bit : 0;
    }
    uint32_t count = 0;
    for (; groups; groups &= groups - 1)
        count +=
            list_fired(cells, pool->first + GROUP * (size_t)__builtin_ctz(groups), fired + count);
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

const CellLoops KERNEL_SYMBOL(cell_loops) = {
    .bombard = bombard, .charge = charge, .open_channels = open_channels};
