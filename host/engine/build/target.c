#include "engine/build/target.h"

#include "engine/build/loader.h"
#include "util/catalog.h"
#include "util/text.h"

#include <sys/stat.h>

static Patch* describe_plugin(const char* name, TargetInput input, Error* error)
{
    Library library;
    if (!library_open(&library, name, error))
        return NULL;
    const BasinPorts* ports = &library.plugin.ports;
    const bool takes_input = port_find(ports->inputs, ports->input_count, "in") >= 0;
    const char* node = text_is_name(library.plugin.name) ? library.plugin.name : "node";
    Patch* patch = patch_bare(name, node, error);
    library_close(&library);
    const bool with_input =
        input == TARGET_WITH_INPUT || (input == TARGET_INPUT_IF_USEFUL && takes_input);
    if (!patch || !with_input || patch_add_input(patch, takes_input, error))
        return patch;
    patch_free(patch);
    return NULL;
}

Patch* target_read(const char* name, TargetInput input, Error* error)
{
    char path[PATH_MAX];
    struct stat status;
    const bool exists = stat(name, &status) == 0 && !S_ISDIR(status.st_mode);
    if (text_ends_with(name, ".so"))
        return describe_plugin(name, input, error);
    if (!exists && catalog_find(CATALOG_PATCHES, name, path))
        return patch_read(path, error);
    if (exists || strpbrk(name, "/."))
        return patch_read(name, error);
    if (catalog_find(CATALOG_PLUGINS, name, path))
        return describe_plugin(name, input, error);
    Hint hint = hint_for(name);
    catalog_offer(CATALOG_PLUGINS, &hint);
    catalog_offer(CATALOG_PATCHES, &hint);
    (void)FAIL(error, "no file, patch or plugin is named '%s'%s", name, hint_text(&hint));
    return NULL;
}
