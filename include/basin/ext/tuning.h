/* The extension `tuning`: each neuron's tuning curve.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_TUNING_H
#define BASIN_EXT_TUNING_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_TUNING "tuning"

typedef struct BasinTuning {
    uint32_t struct_size;
    uint32_t neurons;
    const char* stimulus; /* what goes from -1 to 1, as the label of an axis */

    /* Each neuron's steady rate in Hz. */
    void (*rates)(void* instance, double stimulus, double* rates_hz);
} BasinTuning;

#ifdef __cplusplus
}
#endif
#endif
