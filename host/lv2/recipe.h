/* The file of a bundle that tells the adapter what to build: the patch, the plugins' files and the
 * options of `basin lv2`. bundle.c writes it. It names only files beside itself. */
#ifndef BASIN_LV2_RECIPE_H
#define BASIN_LV2_RECIPE_H

#include "config.h"
#include "engine/engine.h"

#define RECIPE_FILE "recipe.yaml"

/* The adapter holds this text in an array of ADAPTER_URI_BYTES, and a bundle's copy holds its URI
   there. A host asks for the URI before it says where the bundle is. */
#define ADAPTER_BLANK_URI "urn:basin:blank-adapter:" BASIN_VERSION
enum { ADAPTER_URI_BYTES = 1024 };

typedef struct Version {
    uint64_t minor, micro, digest;
} Version;

typedef struct Recipe {
    const char* folder;
    const char* patch;     /* a file, or NULL for a bare plugin */
    bool input;            /* whether a bare plugin is fed by `in` */
    const Tree* plugins;   /* a map from each node to its plugin or patch */
    const char* preset;    /* or NULL */
    const Tree* sets;      /* a list of NAME=VALUE */
    const Tree* files;     /* a list of all that basin put into the bundle */
    const char* signature; /* of the ports that the Turtle declares */
    const char* uri;       /* or NULL, in a bundle from before recipes had it */
    Version version;
    bool cv;               /* whether control voltages have CV ports */
    EngineOptions options; /* but for the rate */
} Recipe;

/* It lives in `arena`. */
bool recipe_read(Recipe* recipe, Arena* arena, const char* folder, Error* error);

/* A patch for patch_free() that loads nothing from outside the bundle but LV2 plugins, or NULL. */
Patch* recipe_patch(const Recipe* recipe, Error* error);

#endif
