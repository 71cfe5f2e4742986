#include "util/catalog.h"

#include "config.h"
#include "util/text.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *extension, *beside_binary, *in_home;
    const char* installed; /* from the prefix, unless it starts with a slash */
} kinds[] = {
    [CATALOG_PLUGINS] = {".so", "plugins", ".local/lib/basin", BASIN_PLUGIN_DIR},
    [CATALOG_PATCHES] = {".yaml", "patches", ".local/share/basin/patches", BASIN_PATCH_DIR},
};

static bool join(char path[PATH_MAX], const char* folder, const char* name, const char* extension)
{
    return snprintf(path, PATH_MAX, "%s/%s%s", folder, name, extension) < PATH_MAX;
}

/* The binary's folder, or "" if that is unknown. */
static void find_binary(char folder[PATH_MAX])
{
    const ssize_t length = readlink("/proc/self/exe", folder, PATH_MAX - 1);
    char* slash = length > 0 ? memrchr(folder, '/', (size_t)length) : NULL;
    *(slash ? slash : folder) = '\0';
}

/* Calls `visit` on each folder until it gives true, and tells whether it did. */
static bool each_folder(CatalogKind kind, bool (*visit)(const char* folder, void* data), void* data)
{
    char folder[PATH_MAX], binary[PATH_MAX];
    for (const char* list = getenv("BASIN_PATH"); list && *list;) {
        const size_t length = strcspn(list, ":");
        snprintf(folder, sizeof folder, "%.*s", (int)length, list);
        if (length && visit(folder, data))
            return true;
        list += length + (list[length] == ':');
    }
    find_binary(binary);
    if (binary[0] && join(folder, binary, kinds[kind].beside_binary, "") && visit(folder, data))
        return true;
    const char* home = getenv("HOME");
    if (home && join(folder, home, kinds[kind].in_home, "") && visit(folder, data))
        return true;

    const char* installed = kinds[kind].installed;
    if (installed[0] == '/')
        return visit(installed, data);
    /* An installed tree may have been moved, or unpacked elsewhere. Its own files come first. */
    if (text_ends_with(binary, "/" BASIN_BINARY_DIR)) {
        binary[strlen(binary) - strlen("/" BASIN_BINARY_DIR)] = '\0';
        if (join(folder, binary, installed, "") && visit(folder, data))
            return true;
    }
    return join(folder, BASIN_PREFIX, installed, "") && visit(folder, data);
}

typedef struct Search {
    const char *name, *extension;
    char* path;
} Search;

static bool holds(const char* folder, void* data)
{
    const Search* search = data;
    struct stat status;
    return join(search->path, folder, search->name, search->extension) &&
           stat(search->path, &status) == 0 && S_ISREG(status.st_mode);
}

bool catalog_find(CatalogKind kind, const char* name, char path[PATH_MAX])
{
    path[0] = '\0';
    return each_folder(kind, holds, &(Search){name, kinds[kind].extension, path});
}

typedef struct Listing {
    const char* extension;
    Arena* arena;
    CatalogEntry** first;
    const char* prefix; /* of the names, inside a folder of patches */
} Listing;

static bool insert(const Listing* listing, const char* folder, const char* file)
{
    const char* name = arena_format(listing->arena, "%s%.*s", listing->prefix,
                                    (int)(strlen(file) - strlen(listing->extension)), file);
    const char* path = arena_format(listing->arena, "%s/%s", folder, file);
    CatalogEntry* entry = ARENA_NEW(listing->arena, CatalogEntry, 1);
    if (!name || !path || !entry)
        return false;
    CatalogEntry** link = listing->first;
    while (*link && strcmp((*link)->name, name) < 0)
        link = &(*link)->next;
    if (!*link || !text_equal((*link)->name, name)) {
        *entry = (CatalogEntry){name, path, *link};
        *link = entry;
    }
    return true;
}

static bool list_until_failure(const char* folder, void* data)
{
    const Listing* listing = data;
    DIR* directory = opendir(folder);
    if (!directory)
        return false;
    bool ok = true;
    for (const struct dirent* file; ok && (file = readdir(directory));) {
        const char* dot = strrchr(file->d_name, '.');
        if (file->d_name[0] != '.' && dot && text_equal(dot, listing->extension))
            ok = insert(listing, folder, file->d_name);
    }
    closedir(directory);
    char inner[PATH_MAX];
    if (ok && !listing->prefix[0] && join(inner, folder, "paper", ""))
        return list_until_failure(
            inner, &(Listing){listing->extension, listing->arena, listing->first, "paper/"});
    return !ok;
}

bool catalog_list(CatalogKind kind, Arena* arena, CatalogEntry** first)
{
    *first = NULL;
    return !each_folder(kind, list_until_failure,
                        &(Listing){kinds[kind].extension, arena, first, ""});
}

void catalog_offer(CatalogKind kind, Hint* hint)
{
    Arena arena = {0};
    CatalogEntry* entry = NULL;
    if (catalog_list(kind, &arena, &entry))
        for (; entry; entry = entry->next)
            hint_offer(hint, entry->name);
    arena_free(&arena);
}
