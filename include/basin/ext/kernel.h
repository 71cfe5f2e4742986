/* The extension `kernel`: which inner loops run.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_KERNEL_H
#define BASIN_EXT_KERNEL_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_KERNEL "kernel"

/* Which version of its inner loops an instance has chosen for this processor. */
typedef struct BasinKernel {
    uint32_t struct_size;
    const char* name;
} BasinKernel;

#ifdef __cplusplus
}
#endif
#endif
