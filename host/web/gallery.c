#include "web/gallery.h"

#include "engine/build/target.h"
#include "util/legible.h"
#include "util/text.h"

#include <sys/stat.h>

static void add_entry(const Gallery* gallery, const char* name, const char* shelf,
                      const char* about)
{
    json_array_append_new(gallery->entries,
                          json_pack("{s:o, s:o, s:o}", "name", json_legible(name), "shelf",
                                    json_legible(shelf), "about", json_legible(about)));
}

/* A broken file is left out. */
static void add_entries(Gallery* gallery, CatalogKind kind, const CatalogEntry* entry)
{
    for (; entry; entry = entry->next) {
        const char* about = target_about(&gallery->arena, kind, entry->path, &(Error){""});
        const char* slash = strrchr(entry->name, '/');
        const char* folder =
            arena_text(&gallery->arena, entry->name, slash ? (size_t)(slash - entry->name) : 0);
        if (about)
            add_entry(gallery, entry->name, kind == CATALOG_PLUGINS ? "plugins" : folder, about);
    }
}

bool gallery_init(Gallery* gallery, const Patch* first, const char* target,
                  const EngineOptions* options, Error* error)
{
    gallery->entries = json_array();
    if (!gallery->entries || !catalog_list(CATALOG_PATCHES, &gallery->arena, &gallery->patches) ||
        !catalog_list(CATALOG_PLUGINS, &gallery->arena, &gallery->plugins))
        return FAIL_MEMORY(error);
    struct stat status;
    if (!first->bare && text_equal(first->origin, target) && stat(target, &status) == 0 &&
        S_ISREG(status.st_mode)) {
        gallery->own = target;
        gallery->own_options = *options;
        add_entry(gallery, target, "own", first->about);
    }
    add_entries(gallery, CATALOG_PATCHES, gallery->patches);
    add_entries(gallery, CATALOG_PLUGINS, gallery->plugins);
    return true;
}

void gallery_free(Gallery* gallery)
{
    json_decref(gallery->entries);
    arena_free(&gallery->arena);
}

/* The figures and lessons give values that would be loud thumps. A category marks one for the ear.
 */
static bool is_measurement(const char* name, const Patch* patch)
{
    return !patch->category && (strncmp(name, "paper/", strlen("paper/")) == 0 ||
                                strncmp(name, "nef/", strlen("nef/")) == 0);
}

Patch* gallery_read(const Gallery* gallery, const char* name, EngineOptions* options, Error* error)
{
    const bool own = gallery->own && text_equal(name, gallery->own);
    *options = own ? gallery->own_options : (EngineOptions){0};
    if (own)
        return patch_read(name, error);
    for (const CatalogEntry* entry = gallery->patches; entry; entry = entry->next) {
        if (!text_equal(entry->name, name))
            continue;
        Patch* patch = patch_read(entry->path, error);
        options->unheard = patch && is_measurement(name, patch);
        return patch;
    }
    for (const CatalogEntry* entry = gallery->plugins; entry; entry = entry->next)
        if (text_equal(entry->name, name))
            return target_read_plugin(name, TARGET_INPUT_IF_USEFUL, error);
    (void)FAIL(error, "the gallery has no '%s'", name);
    return NULL;
}

bool gallery_is_own(const Gallery* gallery, const Patch* patch)
{
    return gallery->own && !patch->bare && patch->stored_size &&
           text_equal(patch->origin, gallery->own);
}

const char* gallery_name_of(const Gallery* gallery, const Patch* patch)
{
    for (const CatalogEntry* entry = gallery->patches; entry; entry = entry->next)
        if (text_equal(entry->path, patch->origin) && !gallery_is_own(gallery, patch))
            return entry->name;
    return patch->origin;
}
