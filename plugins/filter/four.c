/* nef_tiers_fire() in doubles, which hold its whole numbers exactly, and which every processor has
 * vectors of. A double is rounded to a whole number of some unit by adding and subtracting a number
 * whose last bit is that unit. */
#include "four.h"

typedef double Pair __attribute__((vector_size(16)));
typedef int64_t Mask __attribute__((vector_size(16)));

#define EXACT 0x1p51 /* the largest drive */
#define ROUNDER 0x1.8p52
#define MIDDLE                                                                                     \
    (NEF_SPACING / 2 - 0.5) /* charges count from here, so that rounding is the floor              \
                             */

typedef struct Two {
    Pair on[NEF_MOST_TIERS], off[NEF_MOST_TIERS];
    Pair finer, gain, most, quantum;
    Pair x, decoded, keep, faint, share, feedback;
} Two;

NEF_INLINE Pair magnitude(Pair values)
{
    return (Pair)((Mask)values & INT64_MAX);
}

NEF_INLINE Pair fire(Two* two, Pair wanted)
{
    Pair drive = (wanted + ROUNDER) - ROUNDER, left = wanted, sum = {0};
#pragma GCC unroll 4
    for (int tier = 0; tier < NEF_MOST_TIERS; tier++, drive = left * two->finer) {
        const Mask negative = (Mask)(left < 0), on = (Mask)two->on[tier],
                   off = (Mask)two->off[tier];
        const Mask was = on ^ ((on ^ off) & negative);
        const Pair risen = (Pair)was + drive;
        const Pair fired = (risen + ROUNDER * NEF_SPACING) - ROUNDER * NEF_SPACING;
        const Mask change = was ^ (Mask)(risen - fired);
        two->on[tier] = (Pair)(on ^ (change & ~negative));
        two->off[tier] = (Pair)(off ^ (change & negative));
        left = drive - fired;
        sum = tier ? sum * two->finer + fired : fired;
    }
    return two->quantum * sum;
}

static bool take_lane(Two* two, int lane, const LowPass* filter)
{
    const NefFeedback* loop = filter->loop;
    const NefTiers* tiers = loop->tiers;
    for (int tier = 0; tier < NEF_MOST_TIERS; tier++) {
        two->on[tier][lane] = tiers->on[tier] - MIDDLE;
        two->off[tier][lane] = tiers->off[tier] - MIDDLE;
    }
    two->finer[lane] = (double)tiers->finer;
    two->gain[lane] = tiers->gain;
    two->most[lane] = fmin(tiers->most, loop->bound * tiers->gain / 2);
    two->quantum[lane] = tiers->quantum / NEF_SPACING;
    two->x[lane] = loop->x;
    two->decoded[lane] = loop->decoded;
    two->keep[lane] = loop->keep;
    two->faint[lane] = loop->faint;
    two->share[lane] = filter->share;
    two->feedback[lane] = (1 - filter->share) - loop->keep;
    return tiers->most < EXACT && fabs(loop->x) <= loop->bound;
}

static void put_back(const Two* two, int lane, NefFeedback* loop)
{
    for (int tier = 0; tier < NEF_MOST_TIERS; tier++) {
        loop->tiers->on[tier] = (uint32_t)(two->on[tier][lane] + MIDDLE);
        loop->tiers->off[tier] = (uint32_t)(two->off[tier][lane] + MIDDLE);
    }
    loop->x = two->x[lane];
    loop->decoded = two->decoded[lane];
}

uint32_t four_low_passes(const LowPass filters[4], uint32_t frames)
{
    Two twos[2];
    for (int i = 0; i < 4; i++)
        if (!take_lane(&twos[i / 2], i % 2, &filters[i]))
            return 0;
    uint32_t frame = 0;
    for (; frame < frames; frame++) {
        Pair in[2], x[2];
        Mask odd = {0};
        for (size_t k = 0; k < 2; k++) {
            const Two* two = &twos[k];
            in[k] = (Pair){(double)filters[2 * k].in[frame], (double)filters[2 * k + 1].in[frame]};
            x[k] = (two->keep * two->x + two->share * in[k]) + two->feedback * two->decoded;
            odd |= (Mask)(magnitude(x[k] * two->gain) >= two->most);
            odd |= (Mask)(magnitude(in[k]) + magnitude(x[k]) < two->faint);
        }
        if (odd[0] | odd[1])
            break;
#pragma GCC unroll 2
        for (size_t k = 0; k < 2; k++) {
            Two* two = &twos[k];
            const Pair before = two->decoded;
            two->x = x[k];
            two->decoded = fire(two, x[k] * two->gain);
            const Pair low = (before + two->decoded) / 2, high = in[k] - low;
            for (size_t lane = 0; lane < 2; lane++) {
                filters[2 * k + lane].low[frame] = (float)low[lane];
                filters[2 * k + lane].high[frame] = (float)high[lane];
            }
        }
    }
    for (int i = 0; i < 4; i++)
        put_back(&twos[i / 2], i % 2, filters[i].loop);
    return frame;
}
