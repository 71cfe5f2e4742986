/* An LV2 plugin's shared object, and instances of it. lilv_plugin_instantiate() would do this, but
 * it prints why a library cannot be loaded and does not tell, and it leaves the heap in any state.
 */
#ifndef BASIN_LV2_NODE_BINARY_H
#define BASIN_LV2_NODE_BINARY_H

#include "util/error.h"

#include <lilv/lilv.h>

/* Start with {0}. */
typedef struct Binary {
    void* handle;
    char* bundle;
    const LV2_Lib_Descriptor* library; /* or NULL */
    const LV2_Descriptor* descriptor;
} Binary;

/* Call binary_close() whatever the result. */
bool binary_open(Binary* self, const LilvPlugin* plugin, const LV2_Feature* const* features,
                 Error* error);
void binary_close(Binary* self);

/* Its handle is NULL if the plugin refuses. It ends by the descriptor's `cleanup`. */
LilvInstance binary_instantiate(const Binary* self, double rate_hz,
                                const LV2_Feature* const* features);

#endif
