/* The extension `weights`: the matrix of connections.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_WEIGHTS_H
#define BASIN_EXT_WEIGHTS_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_WEIGHTS "weights"

/* Neuron i is driven by bias[i] plus the sum over j of weights[i * neurons + j] times the rate of
   j. Where the dynamics are not linear in the rates, this holds around the present state. */
typedef struct BasinWeights {
    uint32_t struct_size;
    uint32_t neurons;

    /* False if memory runs out. */
    bool (*fill)(void* instance, const double* inputs, double* weights, double* bias);
} BasinWeights;

#ifdef __cplusplus
}
#endif
#endif
