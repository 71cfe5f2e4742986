/* A DAW's session finds each released LV2 plugin and its ports again: see released/README.md. */
#include "released/lists.h"

#include <lilv/lilv.h>

static LilvWorld* world;

static int load_bundles(void** state)
{
    (void)state;
    setenv("LV2_PATH", BUILD_DIR "/lv2", 1);
    world = lilv_world_new();
    lilv_world_load_all(world);
    return 0;
}

static int free_bundles(void** state)
{
    (void)state;
    lilv_world_free(world);
    return 0;
}

/* By the last part of the class's URI, such as AudioPort. */
static bool is_of_class(const LilvPlugin* plugin, const LilvPort* port, const char* name)
{
    const LilvNodes* classes = lilv_port_get_classes(plugin, port);
    LILV_FOREACH(nodes, i, classes)
    {
        if (is(strrchr(lilv_node_as_uri(lilv_nodes_get(classes, i)), '#'), text("#%s", name)))
            return true;
    }
    return false;
}

/* `line` has the index, the symbol and the classes. */
static bool has_port(const LilvPlugin* plugin, const char* line)
{
    const char** words = split(text("%s", line));
    const LilvPort* port = lilv_plugin_get_port_by_index(plugin, strtoul(words[0], NULL, 10));
    bool same = port && is(lilv_node_as_string(lilv_port_get_symbol(plugin, port)), words[1]);
    for (words += 2; same && *words; words++)
        same = is_of_class(plugin, port, *words);
    return same;
}

TEST(each_bundle_has_its_uri_and_each_port_its_index_symbol_direction_and_type)
{
    for (const Record* record = records("*/lv2.txt"); record; record = record->next) {
        const char** head = split(text("%s", record->head));
        LilvNode* uri = lilv_new_uri(world, head[0]);
        const LilvPlugin* plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(world), uri);
        lilv_node_free(uri);
        if (!plugin)
            check_failed(__FILE__, __LINE__, "%s is gone", head[0]);
        assert_mentions(lilv_node_as_uri(lilv_plugin_get_bundle_uri(plugin)),
                        text("/%s/", head[1]));
        for (size_t i = 0; i < record->count; i++)
            if (!has_port(plugin, record->lines[i]))
                check_failed(__FILE__, __LINE__, "%s: no port %s", head[0], record->lines[i]);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_bundle_has_its_uri_and_each_port_its_index_symbol_direction_and_type),
    };
    return cmocka_run_group_tests(tests, load_bundles, free_bundles);
}
