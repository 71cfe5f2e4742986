/* What a page may open: all that `basin list` shows, and the file that the user started with. */
#ifndef BASIN_WEB_GALLERY_H
#define BASIN_WEB_GALLERY_H

#include "engine/build/info.h"
#include "util/catalog.h"

#include <jansson.h>

typedef struct Gallery {
    Arena arena;
    json_t* entries; /* each with a name, a shelf and what it is about */
    CatalogEntry *patches, *plugins;
    const char* own;           /* the path of that file, or NULL */
    EngineOptions own_options; /* that it was built with */
} Gallery;

/* Fills a zeroed one. The first patch was read from `target`. */
bool gallery_init(Gallery* gallery, const Patch* first, const char* target,
                  const EngineOptions* options, Error* error);
void gallery_free(Gallery* gallery);

/* A patch for patch_free(), with the options for session_open(); or NULL. */
Patch* gallery_read(const Gallery* gallery, const char* name, EngineOptions* options, Error* error);

/* Whether the patch is that file's, which is the only one that a page may write. */
bool gallery_is_own(const Gallery* gallery, const Patch* patch);

/* What the gallery calls it. */
const char* gallery_name_of(const Gallery* gallery, const Patch* patch);

#endif
