/* A polynomial autoregression against a linear one (Barahona and Poon 1996). */
#ifndef BASIN_ANALYSIS_VOLTERRA_H
#define BASIN_ANALYSIS_VOLTERRA_H

#include "analysis/series.h"

/* The best of its kind by Akaike's criterion. It predicts one interval ahead. */
typedef struct Predictor {
    int memory, degree, terms;
    double variance; /* of its error, corrected for the number of terms */
    double criterion;
} Predictor;

typedef struct Contest {
    Predictor linear, polynomial;
    double p; /* of the F test, that the polynomial's error is no smaller */
    bool polynomial_wins;
} Contest;

/* A copy with white noise of that deviation, for series_free(). */
bool volterra_add_noise(const Series* series, double noise, Series* noisy, Error* error);

/* On the series plus white noise of deviation `noise`, which must be above 0. The noise is the same
   on each call but for its scale. */
bool volterra_contest(const Series* series, double noise, Contest* contest, Error* error);

#endif
