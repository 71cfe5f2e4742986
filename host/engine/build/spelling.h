/* Matches a node's keys to its plugin's inputs and settings, in whatever case they were typed. */
#ifndef BASIN_ENGINE_BUILD_SPELLING_H
#define BASIN_ENGINE_BUILD_SPELLING_H

#include "patch/patch.h"

#include <basin/plugin.h>

/* The input or setting of just this name, or else the only one in another case, or NULL. */
const char* spelling_find(const BasinPlugin* plugin, const BasinPorts* ports, const char* key);

typedef enum Spelling {
    SPELLING_DECLARED, /* keys become the plugin's */
    SPELLING_FIRST,    /* they stay, as for writing the patch back */
} Spelling;

/* Gives the node a new list of values in `arena`, with one for each input or setting: what was set
   last, or else the file's. Fails if the file gives one twice. Unknown keys stay. */
bool spelling_unite(Arena* arena, PatchNode* node, const BasinPlugin* plugin,
                    const BasinPorts* ports, Spelling spelling, Error* error);

/* Fails at the first key of such a list that is neither an input nor a setting. */
bool spelling_check(const PatchNode* node, const BasinPlugin* plugin, const BasinPorts* ports,
                    Error* error);

/* Puts plain signs for typographic ones in such a list, and tells in `changed` if there were any.
 */
bool spelling_make_plain(Arena* arena, PatchNode* node, bool* changed, Error* error);

/* The name by which a plugin is installed: `name`, unless just one is in another case. NULL if
   memory runs out. */
const char* spelling_of_plugin(Arena* arena, const char* name);

#endif
