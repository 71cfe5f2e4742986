/* From what the user typed to the checked values that a plugin is built with. */
#ifndef BASIN_ENGINE_BUILD_SETTINGS_H
#define BASIN_ENGINE_BUILD_SETTINGS_H

#include "patch/patch.h"

#include <basin/plugin.h>

/* One value for each of the plugin's settings, in `arena`; or NULL. */
const BasinValue* settings_read(Arena* arena, const BasinPlugin* plugin, const PatchNode* node,
                                Error* error);

/* Only the text settings, before the keys have their one spelling. */
const BasinValue* settings_read_texts(Arena* arena, const BasinPlugin* plugin,
                                      const PatchNode* node, Error* error);

#endif
