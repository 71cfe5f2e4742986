/* The extension `wiring`: how neurons read the input ports and make the output ports. With the
 * wires of the patch, that gives the weights between nodes.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_WIRING_H
#define BASIN_EXT_WIRING_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_WIRING "wiring"

typedef struct BasinWiring {
    uint32_t struct_size;
    uint32_t neurons;

    /* Gives a neuron's bias. It also fills in the current that a unit of each input adds, and what
       1 Hz of its firing adds to each output. Both arrays are zeroed. */
    double (*neuron)(void* instance, uint32_t neuron, double* encoder, double* decoder);
} BasinWiring;

#ifdef __cplusplus
}
#endif
#endif
