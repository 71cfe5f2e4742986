/* Principal components, by LAPACKE. */
#ifndef BASIN_ANALYSIS_PCA_H
#define BASIN_ANALYSIS_PCA_H

#include "util/arena.h"
#include "util/error.h"

enum { PCA_MAX_VARIABLES = 4096 };

typedef struct Samples {
    const float* values; /* a row of `variables` for each observation */
    size_t count;
    uint32_t variables;
} Samples;

typedef struct Pca {
    double *mean, *covariance;
    double* explained;  /* the share of the variance of each component, largest first */
    double* components; /* a row of length 1 for each; its largest entry is positive */
} Pca;

/* The result lives in `arena`. */
bool pca_measure(Arena* arena, Samples samples, Pca* pca, Error* error);

/* Where an observation lies along a component. */
double pca_project(const Pca* pca, Samples samples, size_t observation, uint32_t component);

#endif
