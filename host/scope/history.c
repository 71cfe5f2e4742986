#include "scope/history.h"

#include <math.h>
#include <stdbool.h>

static Extent both(Extent a, Extent b)
{
    return (Extent){a.low < b.low ? a.low : b.low, a.high > b.high ? a.high : b.high};
}

void history_add(History* history, const float* samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float sample = isfinite(samples[i]) ? samples[i] : 0;
        history->levels[0][history->frames % HISTORY_LENGTH] = (Extent){sample, sample};
        uint64_t entries = ++history->frames;
        for (int level = 1; level < HISTORY_LEVELS && entries % 4 == 0; level++) {
            const Extent* four = &history->levels[level - 1][(entries - 4) % HISTORY_LENGTH];
            entries /= 4;
            history->levels[level][(entries - 1) % HISTORY_LENGTH] =
                both(both(four[0], four[1]), both(four[2], four[3]));
        }
    }
}

Stretch history_latest(const History* history, double frames)
{
    int level = 0;
    while (level + 1 < HISTORY_LEVELS && frames > ldexp(HISTORY_LENGTH, 2 * level))
        level++;
    const uint64_t entries = history->frames >> (2 * level);
    const double entry_frames = ldexp(1, 2 * level);
    const size_t count =
        (size_t)fmin(ceil(frames / entry_frames), fmin((double)entries, HISTORY_LENGTH));
    return (Stretch){history->levels[level], entries - count, count, entry_frames};
}

Extent stretch_extent(Stretch stretch)
{
    Extent extent = stretch.count ? stretch_at(stretch, 0) : (Extent){0, 0};
    for (size_t i = 1; i < stretch.count; i++)
        extent = both(extent, stretch_at(stretch, i));
    return extent;
}

Rises stretch_rises(Stretch stretch)
{
    const Extent extent = stretch_extent(stretch);
    const double middle = extent_middle(extent), margin = ((double)extent.high - middle) / 3;
    Rises rises = {0};
    bool armed = false;
    for (size_t i = 0; i < stretch.count; i++) {
        const double value = extent_middle(stretch_at(stretch, i));
        if (value < middle - margin) {
            armed = true;
        } else if (armed && value >= middle) {
            armed = false;
            rises.first = rises.count++ ? rises.first : i;
            rises.last = i;
        }
    }
    return rises;
}

double history_period(const History* history, double rate_hz)
{
    /* Seen closely, a slow signal is only the noise of its spikes. That is small beside its size.
     */
    const Extent lately = stretch_extent(history_latest(history, 2 * rate_hz));
    const double least_swing = 0.3 * (double)fmaxf(-lately.low, lately.high);
    for (int level = 0; level < HISTORY_LEVELS; level++) {
        const Stretch stretch = history_latest(history, ldexp(HISTORY_LENGTH, 2 * level));
        const Extent extent = stretch_extent(stretch);
        const Rises rises = stretch_rises(stretch);
        if (rises.count >= 3 && (double)extent.high - (double)extent.low > least_swing)
            return (double)(rises.last - rises.first) * stretch.entry_frames /
                   (double)(rises.count - 1);
    }
    return 0;
}
