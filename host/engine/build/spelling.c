#include "engine/build/spelling.h"

#include "util/catalog.h"
#include "util/text.h"
#include "util/typeset.h"

const char* spelling_find(const BasinPlugin* plugin, const BasinPorts* ports, const char* key)
{
    const char* found = NULL;
    bool several = false;
    for (uint32_t i = 0; i < ports->input_count + plugin->setting_count; i++) {
        const char* name = i < ports->input_count ? ports->inputs[i].name
                                                  : plugin->settings[i - ports->input_count].name;
        if (text_equal(name, key))
            return name;
        if (text_alike(name, key)) {
            several |= found && !text_equal(found, name);
            found = name;
        }
    }
    return several ? NULL : found;
}

static Tree* find_earlier(const PatchNode* node, const BasinPlugin* plugin, const BasinPorts* ports,
                          const char* name)
{
    Tree* value = node->values;
    while (value &&
           !(text_alike(value->key, name) && spelling_find(plugin, ports, value->key) == name))
        value = value->next;
    return value;
}

bool spelling_unite(Arena* arena, PatchNode* node, const BasinPlugin* plugin,
                    const BasinPorts* ports, Spelling spelling, Error* error)
{
    PatchNode united = {0};
    Tree** link = &united.values;
    for (const Tree* value = node->values; value; value = value->next) {
        const char* name = spelling_find(plugin, ports, value->key);
        Tree* slot = name ? find_earlier(&united, plugin, ports, name) : NULL;
        if (slot && !slot->turn && !value->turn && value->place.line && slot->place.line &&
            slot->merged == value->merged)
            return tree_fail_twice(slot, value, error);
        if (slot && (slot->turn > value->turn || (value->merged && !slot->merged)))
            continue;
        const char* key = slot ? slot->key : value->key;
        if (!slot) {
            slot = *link = ARENA_NEW(arena, Tree, 1);
            if (!slot)
                return FAIL_MEMORY(error);
            link = &slot->next;
        }
        Tree* next = slot->next;
        *slot = *value;
        slot->key = key;
        slot->next = next;
    }
    for (Tree* value = united.values; value && spelling == SPELLING_DECLARED; value = value->next) {
        /* A copy, since a port's name may go with its instance. */
        const char* name = spelling_find(plugin, ports, value->key);
        if (name && !text_equal(name, value->key) &&
            !(value->key = arena_text(arena, name, strlen(name))))
            return FAIL_MEMORY(error);
    }
    node->values = united.values;
    return true;
}

bool spelling_check(const PatchNode* node, const BasinPlugin* plugin, const BasinPorts* ports,
                    Error* error)
{
    const Tree* value = node->values;
    while (value && spelling_find(plugin, ports, value->key))
        value = value->next;
    if (!value)
        return true;
    if (text_alike(value->key, "plugin") && value->key_place.line)
        return tree_fail_twice(node->plugin, value, error);

    Hint hint = hint_for(value->key);
    for (uint32_t i = 0; i < ports->input_count; i++)
        hint_offer(&hint, ports->inputs[i].name);
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        hint_offer(&hint, plugin->settings[i].name);
    return FAIL_AT(error, value->key_place, "%s has no input or setting '%s'%s", plugin->name,
                   value->key, hint_text(&hint));
}

static bool make_plain(Arena* arena, Tree* value, bool* changed)
{
    const char* plain = typeset_plain(arena, value->text);
    *changed |= plain != value->text;
    value->text = plain;
    return plain != NULL;
}

bool spelling_make_plain(Arena* arena, PatchNode* node, bool* changed, Error* error)
{
    for (Tree* value = node->values; value; value = value->next) {
        if (!make_plain(arena, value, changed))
            return FAIL_MEMORY(error);
        for (Tree** link = &value->first; *link; link = &(*link)->next) {
            Tree* item = ARENA_NEW(arena, Tree, 1); /* the items are still the patch's */
            if (!item)
                return FAIL_MEMORY(error);
            *item = **link;
            *link = item;
            if (!make_plain(arena, item, changed))
                return FAIL_MEMORY(error);
        }
    }
    return true;
}

const char* spelling_of_plugin(Arena* arena, const char* name)
{
    char path[PATH_MAX];
    if (text_ends_with(name, ".so") || catalog_find(CATALOG_PLUGINS, name, path))
        return name;
    Arena listing = {0};
    CatalogEntry* entry = NULL;
    const char *plain = typeset_plain(&listing, name), *found = NULL;
    const bool listed = plain && catalog_list(CATALOG_PLUGINS, &listing, &entry);
    uint32_t count = 0;
    for (; listed && entry; entry = entry->next)
        if (text_alike(entry->name, plain) && !count++)
            found = entry->name;
    name = !listed ? NULL : count == 1 ? arena_text(arena, found, strlen(found)) : name;
    arena_free(&listing);
    return name;
}
