/* The LV2 plugins that are installed, as lilv finds them on LV2_PATH, and their presets. */
#ifndef BASIN_LV2_INSTALLED_H
#define BASIN_LV2_INSTALLED_H

#include "util/arena.h"
#include "util/error.h"

#include <lilv/lilv.h>

/* For lilv_world_free(), or NULL. One thread at a time may use it. */
LilvWorld* installed_open(Error* error);

const LilvPlugin* installed_find(LilvWorld* world, const char* uri, Error* error);

/* Each of these lives in `arena`, and is NULL if memory runs out. */
const char* installed_name(const LilvPlugin* plugin, Arena* arena);

typedef struct InstalledPreset {
    const char *uri, *label;
} InstalledPreset;

/* In the order of their labels, and with a zeroed one at the end. */
const InstalledPreset* installed_presets(LilvWorld* world, const LilvPlugin* plugin, Arena* arena);

#endif
