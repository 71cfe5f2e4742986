/* The extension `ranges`: the values of its inputs that an instance was built for.
 *
 * An input that leaves its range is not clamped, but the result may then be wrong. So the host
 * watches for that, and warns once.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_RANGES_H
#define BASIN_EXT_RANGES_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_RANGES "ranges"

typedef struct BasinRange {
    double low, high; /* equal for one exact value */
} BasinRange;

typedef struct BasinRanges {
    uint32_t struct_size;
    /* False if any value of that input port will do. */
    bool (*covered)(const void* instance, uint32_t input, BasinRange* range);
    /* How the user widens a range, as the end of a sentence; or NULL. */
    const char* advice;
} BasinRanges;

#ifdef __cplusplus
}
#endif
#endif
