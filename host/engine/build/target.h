/* A target is what a user names to be played: a patch file, an installed patch, or a plugin. */
#ifndef BASIN_ENGINE_BUILD_TARGET_H
#define BASIN_ENGINE_BUILD_TARGET_H

#include "engine/build/loader.h"
#include "patch/patch.h"
#include "util/catalog.h"

/* Whether a bare plugin gets the patch input `in`. */
typedef enum TargetInput {
    TARGET_WITHOUT_INPUT,
    TARGET_WITH_INPUT,
    TARGET_INPUT_IF_USEFUL, /* if the plugin has an input of that name */
} TargetInput;

/* A patch for patch_free(), or NULL. */
Patch* target_read(const char* name, TargetInput input, Error* error);
Patch* target_read_plugin(const char* name, TargetInput input, Error* error); /* and no file */

/* The first line of what a plugin or a patch file is about, in `arena`; or NULL. */
const char* target_about(Arena* arena, CatalogKind kind, const char* path, Error* error);

/* As library_open(), for the plugin that a node names. */
bool library_open_for(Library* library, const Patch* patch, const PatchNode* node, Error* error);

#endif
