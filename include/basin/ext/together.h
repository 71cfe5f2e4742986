/* The extension `together`: runs several channels, voices or nodes in one loop.
 *
 * It suits an instance that spends its time waiting for its own last sample. The host then keeps
 * such instances on one thread, so one that fills a core by itself should not offer it.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_TOGETHER_H
#define BASIN_EXT_TOGETHER_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_TOGETHER "together"

enum { BASIN_MOST_TOGETHER = 4 };

/* What `run` would be given. */
typedef struct BasinCall {
    void* instance;
    const struct BasinInput* inputs;
    const struct BasinOutput* outputs;
} BasinCall;

typedef struct BasinTogether {
    uint32_t struct_size;

    /* [audio] Gives the samples that `run` would, for 1 to BASIN_MOST_TOGETHER instances that offer
       this same table. Their settings may differ. */
    void (*run)(const BasinCall* calls, uint32_t count, uint32_t frames);
} BasinTogether;

#ifdef __cplusplus
}
#endif
#endif
