#include "engine/build/target.h"

#include "engine/build/spelling.h"
#include "util/catalog.h"
#include "util/text.h"

#include <sys/stat.h>

Patch* target_read_plugin(const char* name, TargetInput input, Error* error)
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
        return target_read_plugin(name, input, error);
    const bool hidden = catalog_find_users(CATALOG_PLUGINS, name, path) &&
                        !catalog_find_users(CATALOG_PATCHES, name, path);
    if (!exists && !hidden && catalog_find(CATALOG_PATCHES, name, path))
        return patch_read(path, error);
    if (exists || strpbrk(name, "/."))
        return patch_read(name, error);
    if (catalog_find(CATALOG_PLUGINS, name, path))
        return target_read_plugin(name, input, error);
    Hint hint = hint_for(name);
    catalog_offer(CATALOG_PLUGINS, &hint);
    catalog_offer(CATALOG_PATCHES, &hint);
    (void)FAIL(error, "no file, patch or plugin is named '%s'%s", name, hint_text(&hint));
    return NULL;
}

/* One plugin of basin's hosts all of LV2's, so that only a patch that has such a node needs lilv.
 */
static bool open_file(Library* library, const PatchNode* node, Error* error)
{
    char path[PATH_MAX];
    if (!node->file && !catalog_find(CATALOG_ADAPTERS, "lv2/node", path))
        return FAIL(error,
                    "cannot find the host of LV2 plugins, lv2/node.so among basin's plugins");
    return library_open(library, node->file ? node->file : path, error);
}

/* The path of a plugin counts from the folder of the patch that gives it. */
bool library_open_for(Library* library, const Patch* patch, const PatchNode* node, Error* error)
{
    *library = (Library){0};
    if (node->file || node->kind == NODE_LV2)
        return open_file(library, node, error) ||
               FAIL_AT(error, node->plugin->place, "%s", error->message);
    Arena arena = {0};
    const char *name = spelling_of_plugin(&arena, node->plugin->text),
               *slash = strrchr(patch->origin, '/');
    const bool relative =
        name && !patch->bare && slash && name[0] != '/' && text_ends_with(name, ".so");
    const char* path =
        name ? arena_format(&arena, "%.*s%s", relative ? (int)(slash + 1 - patch->origin) : 0,
                            patch->origin, name)
             : NULL;
    const bool ok = path ? library_open(library, path, error) ||
                               FAIL_AT(error, node->plugin->place, "%s", error->message)
                         : FAIL_MEMORY(error);
    arena_free(&arena);
    return ok;
}

const char* target_about(Arena* arena, CatalogKind kind, const char* path, Error* error)
{
    Library library = {0};
    Patch* patch = kind == CATALOG_PATCHES ? patch_read_alone(path, error) : NULL;
    const char* text = patch ? patch->about : NULL;
    if (kind == CATALOG_PLUGINS && library_open(&library, path, error))
        text = library.plugin.about ? library.plugin.about : "";
    const char* line = text ? arena_text(arena, text, strcspn(text, "\n")) : NULL;
    if (text && !line)
        (void)FAIL_MEMORY(error);
    library_close(&library);
    patch_free(patch);
    return line;
}
