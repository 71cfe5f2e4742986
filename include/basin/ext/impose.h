/* The extension `impose`: sets the state of a network whose neurons are on or off.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_IMPOSE_H
#define BASIN_EXT_IMPOSE_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_IMPOSE "impose"

typedef struct BasinImpose {
    uint32_t struct_size;
    uint32_t neurons;

    /* [audio] Neuron i is on if bit i % 8 of bits[i / 8] is set. The network runs on from there. */
    void (*impose)(void* instance, const uint8_t* bits);
} BasinImpose;

#ifdef __cplusplus
}
#endif
#endif
