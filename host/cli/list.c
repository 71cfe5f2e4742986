#include "cli/command.h"

#include "cli/console.h"
#include "cli/json.h"
#include "engine/build/target.h"
#include "lv2/installed.h"
#include "util/legible.h"

#include <string.h>

/* Into `json` if there is one, and else as text. A broken file does not hide the others. */
static bool list(Arena* arena, CatalogKind kind, const char* title, json_t* json, Error* error)
{
    CatalogEntry* entry = NULL;
    if (!catalog_list(kind, arena, &entry))
        return FAIL_MEMORY(error);
    if (json)
        json_object_set_new(json, title, json_array());
    else
        printf("%s:\n", title);
    for (; entry; entry = entry->next) {
        Error problem;
        const char* text = target_about(arena, kind, entry->path, &problem);
        if (!text)
            console_say("warning: %s", problem.message);
        else if (json)
            json_array_append_new(json_object_get(json, title),
                                  json_pack("{s:o, s:o, s:o}", "name", json_legible(entry->name),
                                            "about", json_legible(text), "path",
                                            json_legible(entry->path)));
        else
            printf("  %-26s %s\n", entry->name, text);
    }
    return true;
}

static bool list_lv2(Arena* arena, json_t* json, Error* error)
{
    LilvWorld* world = installed_open(error);
    if (!world)
        return false;
    if (json)
        json_object_set_new(json, "lv2", json_array());
    const LilvPlugins* plugins = lilv_world_get_all_plugins(world);
    LILV_FOREACH(plugins, i, plugins)
    {
        const LilvPlugin* plugin = lilv_plugins_get(plugins, i);
        const char *uri = lilv_node_as_uri(lilv_plugin_get_uri(plugin)),
                   *name = installed_name(plugin, arena);
        if (json)
            json_array_append_new(
                json_object_get(json, "lv2"),
                json_pack("{s:o, s:o}", "uri", json_legible(uri), "name", json_legible(name)));
        else
            printf("%-56s %s\n", uri, name ? name : "");
    }
    if (!json && !lilv_plugins_size(plugins))
        console_say("no LV2 plugin is installed, or LV2_PATH leaves them out");
    lilv_world_free(world);
    return true;
}

static Status run(const Options* options, Error* error)
{
    Arena arena = {0};
    json_t* json = options->json ? json_object() : NULL;
    const bool ok = (options->lv2 ? list_lv2(&arena, json, error)
                                  : list(&arena, CATALOG_PLUGINS, "plugins", json, error) &&
                                        list(&arena, CATALOG_PATCHES, "patches", json, error)) &&
                    (!options->json || json_print(json_incref(json), error));
    json_decref(json);
    arena_free(&arena);
    return status_of(ok);
}

const Command command_list = {"list", NULL, "Name the plugins and the shipped patches.", "lv2 json",
                              run};
