/* The largest Lyapunov exponent, from how fast nearest neighbours part (after Rosenstein). */
#ifndef BASIN_ANALYSIS_LYAPUNOV_H
#define BASIN_ANALYSIS_LYAPUNOV_H

#include "analysis/series.h"

enum { LYAPUNOV_MAX_POINTS = 161 };

typedef struct Lyapunov {
    double per_s;
    /* Seconds, and the mean natural logarithm of the distance, in deviations of the signal. */
    double curve[LYAPUNOV_MAX_POINTS][2];
    size_t points;
    size_t first, last; /* the points that the line is fitted to */
    double intercept;   /* the line's value at 0 s */
} Lyapunov;

/* The series is not constant. If it is `periodic`, neighbours part only as the phase diffuses, with
   no straight part to look for, and the line is fitted to the whole curve. */
void lyapunov_measure(const Series* series, bool periodic, Lyapunov* lyapunov);

#endif
