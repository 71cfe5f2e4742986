/* What an LV2 host reads about a bundle. The caller checks the stream for errors. */
#ifndef BASIN_LV2_TURTLE_H
#define BASIN_LV2_TURTLE_H

#include "lv2/port_map.h"

#include <stdio.h>

#define TURTLE_PLUGIN_FILE "plugin.ttl"
#define TURTLE_BINARY_FILE "basin-lv2.so"

typedef struct Turtle {
    const char* uri; /* from turtle_uri() */
    const char *name, *about;
    const EngineInfo* info;
    const PortMap* port_map;
} Turtle;

/* `wanted` if it is a valid URI, or without one urn:basin:NAME. NULL on failure. */
const char* turtle_uri(Arena* arena, const char* wanted, const char* name, Error* error);

void turtle_write_manifest(FILE* file, const Turtle* turtle);
void turtle_write_plugin(FILE* file, const Turtle* turtle);

/* A string in quotes and in ASCII, which YAML reads as Turtle does. Bytes that are not UTF-8 become
   U+FFFD. */
void turtle_quote(FILE* file, const char* text);

#endif
