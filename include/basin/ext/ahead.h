/* The extension `ahead`: an instance that knows its outputs before it has its first input, as a
 * delay does. A cycle through it can then run in blocks, and not a frame at a time.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_AHEAD_H
#define BASIN_EXT_AHEAD_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_AHEAD "ahead"

struct BasinInput;
struct BasinOutput;

/* All are [audio]. `give` and then `take` do just what `run` does. Only `take` may read the first
   input. */
typedef struct BasinAhead {
    uint32_t struct_size;

    /* For how many of the next `frames` it knows its outputs, which may be none. */
    uint32_t (*reach)(const void* instance, const struct BasinInput* inputs, uint32_t frames);

    void (*give)(void* instance, const struct BasinInput* inputs, const struct BasinOutput* outputs,
                 uint32_t frames);
    void (*take)(void* instance, const float* samples, uint32_t frames);
} BasinAhead;

#ifdef __cplusplus
}
#endif
#endif
