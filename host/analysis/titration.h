/* Noise titration (Poon and Barahona 2001): how much white noise hides a signal's nonlinearity. */
#ifndef BASIN_ANALYSIS_TITRATION_H
#define BASIN_ANALYSIS_TITRATION_H

#include "analysis/volterra.h"

enum { TITRATION_POINTS = 16 };

typedef struct Titration {
    bool nonlinear;
    bool periodic;              /* it repeats, so no win of the polynomial counts */
    bool transient;             /* the polynomial wins only with the first quarter */
    bool by_analogues;          /* those beat the linear predictor, and not the polynomial */
    Contest contest;            /* before the titration */
    double noise_limit_percent; /* of the deviation; 0 unless it is nonlinear */
    /* The noise, and the errors of the linear and the polynomial predictor, in the same percent. */
    double curve[TITRATION_POINTS][3];
} Titration;

/* The series is not constant. */
bool titration_measure(const Series* series, Titration* titration, Error* error);

#endif
