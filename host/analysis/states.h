/* States rebuilt from one signal: `dimensions` values, one interval apart (delay embedding). */
#ifndef BASIN_ANALYSIS_STATES_H
#define BASIN_ANALYSIS_STATES_H

#include "analysis/series.h"

/* No state may come closer than this to either end of the series: interpolation needs the room. */
enum { STATES_MARGIN = 2 };

/* Two states, each by its first value. The other one lies `shift` steps past a value. */
typedef struct Pair {
    size_t own, other;
    double shift;
} Pair;

typedef struct Search {
    size_t low, high;
    size_t apart; /* a state closer in time than this is on the same pass, and no neighbour */
} Search;

/* The nearest neighbour of `own`; for a flow, the closest approach between two samples. */
Pair states_nearest(const Series* series, size_t dimensions, size_t own, Search search);

/* The mean square difference of the pair, `later` intervals on. */
double states_gap(const Series* series, size_t dimensions, Pair pair, size_t later);

#endif
