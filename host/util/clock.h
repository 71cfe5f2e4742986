/* A clock for measuring how long work takes. The audio thread may read it. */
#ifndef BASIN_UTIL_CLOCK_H
#define BASIN_UTIL_CLOCK_H

#include <time.h>

static inline double clock_now_s(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
