/* Where plugins and shipped patches are found, by name.
 *
 * The folders, in order: those of BASIN_PATH, beside the binary, the user's, the system's. The
 * system's are those of the prefix that the binary lies in, then of the one it was built for. The
 * binary is the command, or libbasin for a program that links to it. */
#ifndef BASIN_UTIL_CATALOG_H
#define BASIN_UTIL_CATALOG_H

#include "util/arena.h"
#include "util/hint.h"

#include <limits.h>
#include <stdbool.h>

typedef enum CatalogKind {
    CATALOG_PLUGINS,
    CATALOG_PATCHES,
    CATALOG_ADAPTERS, /* installed below the plugins */
} CatalogKind;

typedef struct CatalogEntry {
    const char* name;
    const char* path;
    struct CatalogEntry* next;
} CatalogEntry;

/* Whether there is such a file; if so, `path` is the first. */
bool catalog_find(CatalogKind kind, const char* name, char path[PATH_MAX]);

/* Likewise, for one of the user's own that hides whatever a later release ships by that name. */
bool catalog_find_users(CatalogKind kind, const char* name, char path[PATH_MAX]);

/* All that can be found, sorted, each name once; patches in sub-folders too, as folder/name.
 * False if memory runs out. */
bool catalog_list(CatalogKind kind, Arena* arena, CatalogEntry** first);

void catalog_offer(CatalogKind kind, Hint* hint);

#endif
