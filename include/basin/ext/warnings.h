/* The extension `warnings`: doubts that an instance has about its own result.
 *
 * All texts are written while building, so that raising one is real-time safe. The host adds the
 * place and the node's name, and shows each once.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_WARNINGS_H
#define BASIN_EXT_WARNINGS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_WARNINGS "warnings"

typedef struct BasinWarnings {
    uint32_t struct_size;
    uint32_t count;
    const char* const* messages;

    /* [audio] The index of one that has been raised and not yet taken, or else `count`. The host
       asks after `create`, and after each `run`. */
    uint32_t (*take)(void* instance);
} BasinWarnings;

#ifdef __cplusplus
}
#endif
#endif
