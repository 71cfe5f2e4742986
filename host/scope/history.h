/* A signal's past, from its latest samples to its last minutes. A zeroed History is empty.
 *
 * Level 0 holds samples. An entry of each further level is the extent of four of the one before. */
#ifndef BASIN_SCOPE_HISTORY_H
#define BASIN_SCOPE_HISTORY_H

#include <stddef.h>
#include <stdint.h>

enum { HISTORY_LEVELS = 7, HISTORY_LENGTH = 2048 };

typedef struct Extent {
    float low, high;
} Extent;

typedef struct History {
    uint64_t frames;
    Extent levels[HISTORY_LEVELS][HISTORY_LENGTH];
} History;

/* Entries `first` to `first + count - 1` of a level, valid until more is added. */
typedef struct Stretch {
    const Extent* level;
    uint64_t first;
    size_t count;
    double entry_frames;
} Stretch;

void history_add(History* history, const float* samples, size_t count);

/* The latest `frames`, or as many as there are, at the finest level that holds them. */
Stretch history_latest(const History* history, double frames);

/* The frames that a cycle has lately taken, or 0 if the signal does not swing. */
double history_period(const History* history, double rate_hz);

static inline Extent stretch_at(Stretch stretch, size_t index)
{
    return stretch.level[(stretch.first + index) % HISTORY_LENGTH];
}

static inline double extent_middle(Extent extent)
{
    return ((double)extent.low + (double)extent.high) / 2;
}

/* Zero if the stretch is empty. */
Extent stretch_extent(Stretch stretch);

/* Where the signal rises through the middle of its extent. Ripples do not count. */
typedef struct Rises {
    size_t count, first, last;
} Rises;

Rises stretch_rises(Stretch stretch);

#endif
