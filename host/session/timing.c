#include "session/timing.h"

#include <math.h>

#define BIN_RATIO 1.01

void timing_add(Timing* timing, double duration_us)
{
    const double bin = ceil(log(fmax(duration_us, 1)) / log(BIN_RATIO));
    timing->bins[(int)fmin(bin, TIMING_BINS - 1)]++;
    timing->count++;
    timing->total_us += duration_us;
    timing->max_us = fmax(timing->max_us, duration_us);
}

double timing_percentile_us(const Timing* timing, double share)
{
    uint64_t within = 0;
    for (int bin = 0; bin < TIMING_BINS; bin++) {
        within += timing->bins[bin];
        if ((double)within >= share * (double)timing->count)
            return fmin(pow(BIN_RATIO, bin), timing->max_us);
    }
    return timing->max_us;
}
