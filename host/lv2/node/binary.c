#include "lv2/node/binary.h"

#include "util/text.h"

#include <dlfcn.h>
#include <stdlib.h>

static const LV2_Descriptor* find_descriptor(Binary* self, const char* uri,
                                             const LV2_Feature* const* features)
{
    LV2_Descriptor_Function by_index = NULL;
    LV2_Lib_Descriptor_Function of_library = NULL;
    *(void**)&by_index = dlsym(self->handle, "lv2_descriptor");
    *(void**)&of_library = dlsym(self->handle, "lv2_lib_descriptor");
    self->library = of_library ? of_library(self->bundle, features) : NULL;
    for (uint32_t i = 0; self->library || by_index; i++) {
        const LV2_Descriptor* descriptor =
            self->library ? self->library->get_plugin(self->library->handle, i) : by_index(i);
        if (!descriptor || text_equal(descriptor->URI, uri))
            return descriptor;
    }
    return NULL;
}

/* NODELETE, since not every plugin survives being unloaded. */
bool binary_open(Binary* self, const LilvPlugin* plugin, const LV2_Feature* const* features,
                 Error* error)
{
    const char* uri = lilv_node_as_uri(lilv_plugin_get_uri(plugin));
    char* path = lilv_file_uri_parse(lilv_node_as_uri(lilv_plugin_get_library_uri(plugin)), NULL);
    self->bundle = lilv_file_uri_parse(lilv_node_as_uri(lilv_plugin_get_bundle_uri(plugin)), NULL);
    const bool is_file = path && self->bundle;
    self->handle = is_file ? dlopen(path, RTLD_NOW | RTLD_LOCAL | RTLD_NODELETE) : NULL;
    lilv_free(path);
    if (!self->handle)
        return FAIL(error, "the LV2 plugin '%s' cannot be loaded: %s", uri,
                    is_file ? dlerror() : "its binary is no file");
    self->descriptor = find_descriptor(self, uri, features);
    return self->descriptor ||
           FAIL(error, "the binary of the LV2 plugin '%s' does not hold it", uri);
}

void binary_close(Binary* self)
{
    if (self->library && self->library->cleanup)
        self->library->cleanup(self->library->handle);
    if (self->handle)
        dlclose(self->handle);
    lilv_free(self->bundle);
}

/* Some plugins, such as swh's DC remover, never set the state that they get from malloc(). They
   work in a host whose heap is fresh, and would start from NaN here. glibc hands out the small
   blocks that were freed last, so this leaves some of each size cleared. */
static void clear_small_blocks(void)
{
    enum { STEP = 16, LARGEST = 1032, EACH = 7 };
    for (size_t size = 24; size <= LARGEST; size += STEP) {
        void* blocks[EACH];
        for (int i = 0; i < EACH; i++)
            blocks[i] = malloc(size);
        for (int i = 0; i < EACH; i++) {
            if (blocks[i])
                explicit_bzero(blocks[i], size);
            free(blocks[i]);
        }
    }
}

LilvInstance binary_instantiate(const Binary* self, double rate_hz,
                                const LV2_Feature* const* features)
{
    clear_small_blocks();
    return (LilvInstance){.lv2_descriptor = self->descriptor,
                          .lv2_handle = self->descriptor->instantiate(self->descriptor, rate_hz,
                                                                      self->bundle, features)};
}
