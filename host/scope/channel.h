/* One signal as the view knows it: its past, its meter, and scales that suit it and hold still. */
#ifndef BASIN_SCOPE_CHANNEL_H
#define BASIN_SCOPE_CHANNEL_H

#include "scope/history.h"

#include <stdbool.h>

typedef struct Axis {
    double low, high;
} Axis;

/* It starts zeroed, but for `name`, `cv` and `rate_hz`. */
typedef struct Channel {
    char name[64];
    bool cv;
    double rate_hz;
    History history;
    double latest;
    double level, peak;    /* amplitudes: one that falls back, and one that is held */
    double peak_s, clip_s; /* for how much longer they are shown */
    Axis axis;

    double period_s, next_look_s;
    int misses;
} Channel;

void channel_add(Channel* channel, const float* samples, size_t count);

/* Roughly how long a cycle takes, or 0 for none. It grows or leaps only when it has been wrong
   a while. */
double channel_period_s(Channel* channel);

/* Moves the channel's axis to round numbers if `extent` does not fit it, or leaves most empty. */
void channel_fit(Channel* channel, Extent extent, bool about_zero);

/* The least of 1, 2 and 5 times a power of ten that is not below `value`, which is positive. */
double round_up(double value);

/* 0 at the low end and 1 at the high. */
static inline double axis_share(Axis axis, double value)
{
    return (value - axis.low) / (axis.high - axis.low);
}

#endif
