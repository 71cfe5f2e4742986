#include "util/catalog.h"

#include "config.h"
#include "util/text.h"

#include <dirent.h>
#include <dlfcn.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *extension, *in_build, *in_home;
    const char* installed; /* from the prefix, unless it starts with a slash */
} kinds[] = {
    [CATALOG_PLUGINS] = {".so", "plugins", ".local/lib/basin", BASIN_PLUGIN_DIR},
    [CATALOG_PATCHES] = {".yaml", "patches", ".local/share/basin/patches", BASIN_PATCH_DIR},
    [CATALOG_ADAPTERS] = {".so", "host", ".local/lib/basin", BASIN_PLUGIN_DIR},
};

static bool join(char path[PATH_MAX], const char* folder, const char* name, const char* extension)
{
    return snprintf(path, PATH_MAX, "%s/%s%s", folder, name, extension) < PATH_MAX;
}

/* The folder of the binary that this code is in, be it the command or a library; "" if that is
   unknown. Gives where below a prefix such a binary is installed. */
static const char* find_own_folder(char folder[PATH_MAX])
{
    Dl_info symbol;
    struct link_map* object = NULL;
    char origin[PATH_MAX];
    if (dladdr1(kinds, &symbol, (void**)&object, RTLD_DL_LINKMAP) && object->l_name[0]) {
        /* Its name may start from a working directory that has changed since; its origin does not.
         */
        if (dlinfo(object, RTLD_DI_ORIGIN, origin) != 0 || !realpath(origin, folder))
            folder[0] = '\0';
        return "/" BASIN_LIBRARY_DIR;
    }
    const ssize_t length = readlink("/proc/self/exe", folder, PATH_MAX - 1);
    char* slash = length > 0 ? memrchr(folder, '/', (size_t)length) : NULL;
    *(slash ? slash : folder) = '\0';
    return "/" BASIN_BINARY_DIR;
}

/* What the first release shipped. Beside the binary, only these come before the user's own. */
static bool is_of_first_release(const char* name)
{
    static const char names[] =
        " autapse decision dynamics eye filter hopfield integrator lamprey lorenz memory oscillator"
        " pair ratering ring auto-wah chaos-cv chaos-filter lorenz-drone lorenz-keys noise-gate"
        " nystagmus pick-louder recall ring-panner ring-wander rivals"
        " sample-and-hold staircase travelling-tremolo tremolo van-der-pol lv2/adapter ";
    char word[64];
    snprintf(word, sizeof word, " %s ", name);
    return strstr(names, word) || strncmp(name, "paper/", strlen("paper/")) == 0;
}

static bool each_on_path(bool (*visit)(const char* folder, void* data), void* data)
{
    char folder[PATH_MAX];
    for (const char* list = getenv("BASIN_PATH"); list && *list;) {
        const size_t length = strcspn(list, ":");
        snprintf(folder, sizeof folder, "%.*s", (int)length, list);
        if (length && visit(folder, data))
            return true;
        list += length + (list[length] == ':');
    }
    return false;
}

static bool at_home(CatalogKind kind, bool (*visit)(const char* folder, void* data), void* data)
{
    char folder[PATH_MAX];
    const char* home = getenv("HOME");
    return home && join(folder, home, kinds[kind].in_home, "") && visit(folder, data);
}

/* Calls `visit` on each folder until it gives true, and tells whether it did. */
static bool each_folder(CatalogKind kind, bool (*visit)(const char* folder, void* data), void* data)
{
    char folder[PATH_MAX], binary[PATH_MAX];
    if (each_on_path(visit, data))
        return true;
    const char* below_prefix = find_own_folder(binary);
    if (binary[0] && join(folder, binary, kinds[kind].in_build, "") && visit(folder, data))
        return true;
    if (at_home(kind, visit, data))
        return true;

    const char* installed = kinds[kind].installed;
    if (installed[0] == '/')
        return visit(installed, data);
    /* An installed tree may have been moved, or unpacked elsewhere. Its own files come first. */
    if (text_ends_with(binary, below_prefix)) {
        binary[strlen(binary) - strlen(below_prefix)] = '\0';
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

bool catalog_find_users(CatalogKind kind, const char* name, char path[PATH_MAX])
{
    path[0] = '\0';
    Search search = {name, kinds[kind].extension, path};
    return !is_of_first_release(name) &&
           (each_on_path(holds, &search) || at_home(kind, holds, &search));
}

bool catalog_find(CatalogKind kind, const char* name, char path[PATH_MAX])
{
    return catalog_find_users(kind, name, path) ||
           each_folder(kind, holds, &(Search){name, kinds[kind].extension, path});
}

enum { MOST_DEPTH = 8 };

typedef struct Listing {
    CatalogKind kind;
    Arena* arena;
    CatalogEntry** first;
    /* In a sub-folder: */
    const struct Listing* parent;
    const char* prefix; /* of the names */
    int depth;
    struct stat status;
} Listing;

static bool insert(const Listing* listing, const char* folder, const char* file)
{
    const char* name =
        arena_format(listing->arena, "%s%.*s", listing->prefix,
                     (int)(strlen(file) - strlen(kinds[listing->kind].extension)), file);
    char users[PATH_MAX];
    const char* path = name && catalog_find_users(listing->kind, name, users)
                           ? arena_format(listing->arena, "%s", users)
                           : arena_format(listing->arena, "%s/%s", folder, file);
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

/* A symbolic link may lead back to a folder that is being listed. */
static bool is_circular(const Listing* listing)
{
    for (const Listing* outer = listing->parent; outer; outer = outer->parent)
        if (outer->status.st_dev == listing->status.st_dev &&
            outer->status.st_ino == listing->status.st_ino)
            return true;
    return false;
}

static bool list_folder(Listing* listing, const char* folder);

/* The patch in an LV2 bundle is a copy. */
static bool list_sub_folder(const Listing* listing, const char* folder, const char* name)
{
    char path[PATH_MAX], prefix[PATH_MAX];
    if (listing->kind != CATALOG_PATCHES || listing->depth == MOST_DEPTH ||
        text_ends_with(name, ".lv2") || !join(path, folder, name, ""))
        return true;
    snprintf(prefix, sizeof prefix, "%s%s/", listing->prefix, name);
    Listing inner = *listing;
    inner.parent = listing;
    inner.prefix = prefix;
    inner.depth++;
    return list_folder(&inner, path);
}

/* What is no folder holds nothing. */
static bool list_folder(Listing* listing, const char* folder)
{
    DIR* directory =
        stat(folder, &listing->status) == 0 && !is_circular(listing) ? opendir(folder) : NULL;
    if (!directory)
        return true;
    bool ok = true;
    for (const struct dirent* file; ok && (file = readdir(directory));) {
        if (file->d_name[0] == '.')
            continue;
        ok = text_ends_with(file->d_name, kinds[listing->kind].extension)
                 ? insert(listing, folder, file->d_name)
                 : list_sub_folder(listing, folder, file->d_name);
    }
    closedir(directory);
    return ok;
}

static bool list_until_failure(const char* folder, void* listing)
{
    return !list_folder(listing, folder);
}

bool catalog_list(CatalogKind kind, Arena* arena, CatalogEntry** first)
{
    *first = NULL;
    return !each_folder(kind, list_until_failure,
                        &(Listing){.kind = kind, .arena = arena, .first = first, .prefix = ""});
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
