#include "lv2/installed.h"

#include "util/text.h"

#include <lv2/presets/presets.h>
#include <stdlib.h>

LilvWorld* installed_open(Error* error)
{
    LilvWorld* world = lilv_world_new();
    if (world)
        lilv_world_load_all(world);
    else
        (void)FAIL_MEMORY(error);
    return world;
}

static const char* last_word(const char* uri)
{
    const char* word = uri + strlen(uri);
    while (word > uri && !strchr("/#:", word[-1]))
        word--;
    return word;
}

const LilvPlugin* installed_find(LilvWorld* world, const char* uri, Error* error)
{
    const LilvPlugins* plugins = lilv_world_get_all_plugins(world);
    const char* meant = NULL;
    LILV_FOREACH(plugins, i, plugins)
    {
        const LilvPlugin* plugin = lilv_plugins_get(plugins, i);
        const char* own = lilv_node_as_uri(lilv_plugin_get_uri(plugin));
        if (text_equal(own, uri))
            return plugin;
        if (!meant && text_alike(last_word(own), last_word(uri)))
            meant = own;
    }
    (void)FAIL(error, "no LV2 plugin '%s' is installed; %s%s%s", uri,
               meant ? "did you mean '" : "`basin list --lv2` shows those that are",
               meant ? meant : "", meant ? "'?" : "");
    return NULL;
}

/* Takes `node`, which may be NULL. */
static const char* keep_text(LilvNode* node, const char* otherwise, Arena* arena)
{
    const char* text = arena_format(arena, "%s", node ? lilv_node_as_string(node) : otherwise);
    lilv_node_free(node);
    return text;
}

const char* installed_name(const LilvPlugin* plugin, Arena* arena)
{
    return keep_text(lilv_plugin_get_name(plugin), "", arena);
}

static int by_label(const void* a, const void* b)
{
    const InstalledPreset *first = a, *second = b;
    const int order = strcmp(first->label, second->label);
    return order ? order : strcmp(first->uri, second->uri);
}

const InstalledPreset* installed_presets(LilvWorld* world, const LilvPlugin* plugin, Arena* arena)
{
    LilvNode *kind = lilv_new_uri(world, LV2_PRESETS__Preset),
             *label = lilv_new_uri(world, LILV_NS_RDFS "label");
    LilvNodes* related = lilv_plugin_get_related(plugin, kind);
    InstalledPreset* presets = ARENA_NEW(arena, InstalledPreset, lilv_nodes_size(related) + 1);
    size_t count = 0;
    bool ok = presets != NULL;
    for (LilvIter* i = lilv_nodes_begin(related); ok && !lilv_nodes_is_end(related, i);
         i = lilv_nodes_next(related, i)) {
        const LilvNode* preset = lilv_nodes_get(related, i);
        lilv_world_load_resource(world, preset);
        const char* uri = arena_format(arena, "%s", lilv_node_as_string(preset));
        presets[count] =
            (InstalledPreset){uri, keep_text(lilv_world_get(world, preset, label, NULL),
                                             uri ? last_word(uri) : "", arena)};
        ok = uri && presets[count++].label;
    }
    lilv_nodes_free(related);
    lilv_node_free(kind);
    lilv_node_free(label);
    if (ok)
        qsort(presets, count, sizeof *presets, by_label);
    return ok ? presets : NULL;
}
