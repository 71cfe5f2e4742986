/* A recording brought to its own time scale, for the measures of chaos. */
#ifndef BASIN_ANALYSIS_SERIES_H
#define BASIN_ANALYSIS_SERIES_H

#include "analysis/recording.h"

typedef struct Series {
    double* values; /* mean 0 and deviation 1, unless it is constant */
    size_t count;
    size_t lag;    /* the values in one sampling interval; at least 1 */
    double step_s; /* from one value to the next */
    bool smooth;   /* a flow, which can be interpolated; otherwise a map, or noise */
    bool constant;
} Series;

/* Of a recording with one channel. Call series_free() whatever the result. */
bool series_make(Series* series, const Recording* recording, Error* error);
void series_free(Series* series);

/* A view of the last `count` values, or of all if there are fewer. It owns nothing. */
Series series_end(const Series* series, size_t count);

/* The `index`th of any number of positions below `count`. They spread evenly, but with no regular
   stride that a period could hide in. */
size_t series_spread(size_t index, size_t count);

#endif
