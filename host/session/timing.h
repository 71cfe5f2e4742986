/* How long the cycles take. A zeroed Timing is empty. */
#ifndef BASIN_SESSION_TIMING_H
#define BASIN_SESSION_TIMING_H

#include <stdint.h>

enum {
    TIMING_BINS = 2048 /* each 1% wider than the last, from a microsecond up */
};

typedef struct Timing {
    uint64_t count;
    double total_us, max_us;
    uint32_t bins[TIMING_BINS];
} Timing;

/* Real-time safe. */
void timing_add(Timing* timing, double duration_us);

/* A time that at least `share` of the cycles kept within; at most 1% too high. */
double timing_percentile_us(const Timing* timing, double share);

#endif
