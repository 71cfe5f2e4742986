#include "scope/channel.h"

#include <math.h>

#define FALL_DB_PER_S 30
#define HOLD_S 2
#define CLIP_S 5
#define LOOK_S 0.2

void channel_add(Channel* channel, const float* samples, size_t count)
{
    history_add(&channel->history, samples, count);
    float most = 0;
    for (size_t i = 0; i < count; i++)
        most = fabsf(samples[i]) > most ? fabsf(samples[i]) : most;

    const double passed_s = (double)count / channel->rate_hz;
    channel->latest = (double)samples[count - 1];
    channel->level = fmax((double)most, channel->level * pow(10, -FALL_DB_PER_S * passed_s / 20));
    channel->clip_s = most > 1 ? CLIP_S : channel->clip_s - passed_s;
    channel->peak_s -= passed_s;
    if (channel->level >= channel->peak || channel->peak_s <= 0) {
        channel->peak = channel->level;
        channel->peak_s = HOLD_S;
    }
}

double channel_period_s(Channel* channel)
{
    const double now_s = (double)channel->history.frames / channel->rate_hz;
    if (now_s < channel->next_look_s)
        return channel->period_s;
    channel->next_look_s = now_s + LOOK_S;
    const double found_s = history_period(&channel->history, channel->rate_hz) / channel->rate_hz;
    const bool near = found_s <= 1.5 * channel->period_s && channel->period_s <= 1.5 * found_s;
    channel->misses = near ? 0 : channel->misses + 1;
    if (channel->misses > 3 || now_s < 4 * LOOK_S) {
        channel->period_s = found_s;
        channel->misses = 0;
    } else if (near) {
        /* One that is a sample too long may round up to twice the time across, and must not stay.
         */
        channel->period_s = fmin(channel->period_s, found_s);
    }
    return channel->period_s;
}

double round_up(double value)
{
    const double decade = pow(10, floor(log10(value))), digit = value / decade - 1e-6;
    return decade * (digit <= 1 ? 1 : digit <= 2 ? 2 : digit <= 5 ? 5 : 10);
}

void channel_fit(Channel* channel, Extent extent, bool about_zero)
{
    double low = (double)extent.low, high = (double)extent.high;
    const double size = fmax(-low, high);
    if (size < 1e-6) {
        low = -1, high = 1;
    } else if (about_zero) {
        low = -size, high = size;
    } else if (high - low < size / 2) { /* or the noise on a steady value would fill the picture */
        low = extent_middle(extent) - size / 4;
        high = extent_middle(extent) + size / 4;
    }
    const Axis old = channel->axis;
    if (low >= old.low && high <= old.high && high - low > 0.55 * (old.high - old.low))
        return;
    const double step = round_up((high - low) / 12);
    /* Adding 0 makes -0 into 0. */
    channel->axis =
        (Axis){floor(low / step + 1e-4) * step + 0.0, ceil(high / step - 1e-4) * step + 0.0};
}
