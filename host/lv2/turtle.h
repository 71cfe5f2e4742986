/* What an LV2 host reads about a bundle. The caller checks the stream for errors. */
#ifndef BASIN_LV2_TURTLE_H
#define BASIN_LV2_TURTLE_H

#include "lv2/port_map.h"
#include "lv2/recipe.h"
#include "lv2/turtle_text.h"

#define TURTLE_PLUGIN_FILE "plugin.ttl"
#define TURTLE_PRESETS_FILE "basin-presets.ttl" /* a user may have put a presets.ttl beside it */
#define TURTLE_BINARY_FILE "basin-lv2.so"

typedef struct Turtle {
    const char* uri; /* from turtle_uri() */
    const char *name, *about;
    const Patch* patch;
    const EngineInfo* info;
    const PortMap* port_map;
    Version version;
    bool deprecated;
    const char *category, *license; /* from turtle_prepare() */
} Turtle;

/* Checks what the patch says of itself. */
bool turtle_prepare(Turtle* turtle, Arena* arena, Error* error);

void turtle_write_manifest(FILE* file, const Turtle* turtle);
void turtle_write_plugin(FILE* file, const Turtle* turtle);
void turtle_write_presets(FILE* file, const Turtle* turtle);

/* turtle_ports.c: the plugin's statements about its ports, and then those of their groups. */
void turtle_put_ports(FILE* file, const Turtle* turtle);
void turtle_put_groups(FILE* file, const Turtle* turtle);

#endif
