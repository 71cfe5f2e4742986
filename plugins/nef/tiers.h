/* Steps the staggered neurons of one axis, a spike at a time and not a neuron at a time.
 *
 * A group's neurons have no leak and share one drive, so their voltages stay evenly spaced, and
 * they reach the threshold strictly in turn. All that a step must know is therefore how near the
 * next one is. Each whole spacing that the drive adds to that is one neuron's spike. These are the
 * very spikes that stepping each voltage gives, as the test `staggered` shows. */
#ifndef BASIN_NEF_TIERS_H
#define BASIN_NEF_TIERS_H

#include "kernel/kernel.h"

enum {
    NEF_MOST_TIERS = 4,
    NEF_MOST_BURST = 1024, /* spikes of a neuron in one step: where x saturates, in ranges */
    NEF_MOST_FINER = 2048, /* so that the sum of all spikes fits into 64 bits */
};

#define NEF_SPACING 0x1p32 /* between neighbours' voltages, in fixed point */

typedef struct NefTiers {
    /* Of the next neuron in each tier's two groups, from a spacing below the threshold. The "off"
       group's is counted downward, as its drive is. */
    uint32_t on[NEF_MOST_TIERS], off[NEF_MOST_TIERS];
    int64_t finer;     /* each tier's gain, over that of the one before */
    double gain, most; /* the first tier's drive for each unit of x, and its limit */
    double quantum;    /* what one spike of the last tier stands for */
} NefTiers;

/* Gives what the spikes stand for. Unless it is NULL, `spikes` gets each tier's count, negative for
   the "off" group. The sign of a drive is random, so it chooses without a branch. */
NEF_INLINE double nef_tiers_fire(NefTiers* tiers, uint32_t count, double x, int64_t* spikes)
{
    double wanted = x * tiers->gain;
    if (__builtin_expect(!(fabs(wanted) < tiers->most), 0))
        wanted = copysign(tiers->most, x);
    const int64_t finer = tiers->finer;
    int64_t drive = llrint(wanted), left = drive, sum = 0;
#pragma GCC unroll 4
    for (uint32_t tier = 0; tier < count; tier++, drive = left * finer) {
        const uint32_t on = tiers->on[tier], off = tiers->off[tier];
        const uint32_t negative = (uint32_t)(left >> 63);
        const int64_t was = on ^ ((on ^ off) & negative), risen = was + drive;
        left = (uint32_t)risen - was;
        const uint32_t taken = (uint32_t)left & negative;
        tiers->off[tier] = off + taken;
        tiers->on[tier] = on + (uint32_t)left - taken;
        sum = sum * finer + (risen >> 32);
        if (spikes)
            spikes[tier] = risen >> 32;
    }
    return tiers->quantum * (double)sum;
}

#endif
