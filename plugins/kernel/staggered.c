/* The loops over staggered integrate-and-fire neurons. */
#include "kernel/loops.h"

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

double KERNEL_SYMBOL(nef_stagger)(const NefTiers* tiers, double x)
{
    return is_the_filters(tiers) ? stagger_with(tiers, x, FILTER_TIERS, FILTER_ROWS, true)
                                 : stagger_with(tiers, x, tiers->count, tiers->rows, true);
}

void KERNEL_SYMBOL(nef_feed_back)(const NefTiers* tiers, NefFeedback* state, double pole,
                                  const double* drives, double* decoded, size_t count)
{
    const NefTiers own = *tiers;
    NefFeedback now = *state;
    for (size_t i = 0; i < count; i++) {
        now.x = nef_feedback_next(&now, pole, drives[i]);
        now.decoded = decoded[i] = is_the_filters(&own)
                                       ? stagger_with(&own, now.x, FILTER_TIERS, FILTER_ROWS, false)
                                       : KERNEL_SYMBOL(nef_stagger)(tiers, now.x);
    }
    *state = now;
}
