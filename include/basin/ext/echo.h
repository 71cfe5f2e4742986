/* The extension `echo`: an instance that can sound again after a silence, with no new input.
 *
 * The host waits that long before it takes a voice, or a patch that is played live, for finished.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_ECHO_H
#define BASIN_EXT_ECHO_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_ECHO "echo"

typedef struct BasinEcho {
    uint32_t struct_size;
    double longest_s;
} BasinEcho;

#ifdef __cplusplus
}
#endif
#endif
