/* An installed LV2 plugin as a target, by its URI. */
#ifndef BASIN_CLI_LV2_TARGET_H
#define BASIN_CLI_LV2_TARGET_H

#include "patch/patch.h"

/* It has a scheme, and is no file's name. */
bool lv2_target_is_uri(const char* target);

/* Each gives a patch for patch_free(), or NULL. `preset` may be NULL. */

/* The node alone, as for a bare plugin. */
Patch* lv2_target_bare(const char* uri, const char* preset, Error* error);

/* A patch around it, with its ports as inputs, controls and outputs. */
Patch* lv2_target_patch(const char* uri, const char* preset, Error* error);

#endif
