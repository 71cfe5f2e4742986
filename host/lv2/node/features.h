/* What basin offers an LV2 plugin as its host. */
#ifndef BASIN_LV2_NODE_FEATURES_H
#define BASIN_LV2_NODE_FEATURES_H

#include "lv2/node/worker.h"
#include "util/arena.h"
#include "util/error.h"

#include <lv2/log/log.h>
#include <lv2/options/options.h>
#include <lv2/urid/urid.h>

enum { FEATURES_MOST = 16, FEATURES_SEQUENCE_BYTES = 1 << 15 };

/* Start with {0}. It must not move. */
typedef struct Features {
    const LV2_Feature* list[FEATURES_MOST]; /* up to a NULL */
    LV2_URID_Map map;
    Worker worker;
    atomic_bool building;
    char complaint[200]; /* the first error that the plugin logged while `building` */

    LV2_Feature entries[FEATURES_MOST];
    LV2_URID_Unmap unmap;
    LV2_Log_Log log;
    LV2_URID log_error;
    LV2_Worker_Schedule schedule;
    LV2_Options_Option options[6];
    float rate_hz;
    int32_t least_frames, most_frames, usual_frames, sequence_bytes;

    pthread_mutex_t lock; /* over the URIs */
    char** uris;
    uint32_t uri_count;
} Features;

/* Whether the plugin cannot run a frame at a time. */
bool features_need_blocks(const LilvPlugin* plugin);

/* For a plugin that is always run for `block_frames`. */
void features_init(Features* self, double rate_hz, uint32_t block_frames);
void features_free(Features* self);

/* Fails with the first that the plugin needs and cannot have. */
bool features_check(const Features* self, const LilvPlugin* plugin, Error* error);

static inline LV2_URID features_urid(const Features* features, const char* uri)
{
    return features->map.map(features->map.handle, uri);
}

#endif
