/* The extension `weights` of a network of populations. */
#ifndef BASIN_NEF_WEIGHTS_H
#define BASIN_NEF_WEIGHTS_H

#include <stdbool.h>

/* [build] As `fill` in BasinWeights. */
bool nef_fill_weights(void* instance, const double* inputs, double* weights, double* bias);

#endif
