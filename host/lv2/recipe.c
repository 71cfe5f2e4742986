#include "lv2/recipe.h"

#include "util/text.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

static const Tree* read_tree(Arena* arena, const char* path, Error* error)
{
    const Tree* root = NULL;
    struct stat status;
    FILE* file = fopen(path, "rbe");
    char* bytes = file && fstat(fileno(file), &status) == 0
                      ? ARENA_NEW(arena, char, (size_t)status.st_size + 1)
                      : NULL;
    const size_t size = bytes ? fread(bytes, 1, (size_t)status.st_size, file) : 0;
    if (!bytes || ferror(file))
        (void)FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    else
        root = tree_parse(arena, path, bytes, size, error);
    if (file)
        fclose(file);
    return root;
}

static const Tree* find(const Tree* map, const char* key, TreeKind kind)
{
    const Tree* item = map->kind == TREE_MAP ? tree_find(map, key) : NULL;
    return item && item->kind == kind ? item : NULL;
}

static const char* find_text(const Tree* map, const char* key)
{
    const Tree* item = find(map, key, TREE_TEXT);
    return item ? item->text : NULL;
}

static bool find_whole(const Tree* map, const char* key, uint64_t most, uint64_t* number)
{
    const char* text = find_text(map, key);
    if (!text || !text_is_digit(text[0]))
        return false;
    char* end = NULL;
    errno = 0;
    *number = strtoull(text, &end, 10);
    return !*end && !errno && *number <= most;
}

bool recipe_read(Recipe* recipe, Arena* arena, const char* folder, Error* error)
{
    char whole[PATH_MAX];
    if (!realpath(folder, whole))
        return FAIL(error, "cannot read '%s': %s", folder, strerror(errno));
    const char* kept = arena_format(arena, "%s", whole);
    const char* path = arena_format(arena, "%s/" RECIPE_FILE, whole);
    if (!kept || !path)
        return FAIL_MEMORY(error);
    const Tree* root = read_tree(arena, path, error);
    if (!root)
        return false;

    *recipe = (Recipe){
        .folder = kept,
        .patch = find_text(root, "patch"),
        .input = find_text(root, "input") != NULL,
        .plugins = find(root, "plugins", TREE_MAP),
        .sets = find(root, "set", TREE_LIST),
        .files = find(root, "files", TREE_LIST),
        .signature = find_text(root, "ports"),
        .options.outputs = find_text(root, "out"),
    };
    uint64_t channels = 0;
    if (!find_text(root, "basin-lv2") || !recipe->plugins || !recipe->sets || !recipe->files ||
        !recipe->signature || !(recipe->patch || recipe->plugins->first) ||
        !find_whole(root, "seed", UINT64_MAX, &recipe->options.seed) ||
        !find_whole(root, "channels", ENGINE_MAX_CHANNELS, &channels))
        return FAIL(error, "'%s' is not as 'basin lv2' wrote it", path);
    recipe->options.channels = (uint32_t)channels;
    recipe->options.live = !recipe->patch;
    return true;
}

static bool use_bundled_plugin(const Recipe* recipe, Patch* patch, PatchNode* node, Error* error)
{
    const char* file = find_text(recipe->plugins, node->name);
    if (!file)
        return FAIL_AT(error, node->plugin->place, "the bundle has no plugin for the node '%s'",
                       node->name);
    return patch_move_plugin(patch, node, recipe->folder, file, error);
}

Patch* recipe_patch(const Recipe* recipe, Error* error)
{
    const Tree* first = recipe->plugins->first;
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", recipe->folder,
             recipe->patch ? recipe->patch : first->text);
    Patch* patch = recipe->patch ? patch_read(path, error) : patch_bare(path, first->key, error);
    bool ok = patch && (!patch->bare || !recipe->input || patch_add_input(patch, true, error));
    for (const Tree* set = recipe->sets->first; ok && set; set = set->next)
        ok = patch_set(patch, set->text, error);
    for (uint32_t i = 0; ok && i < patch->node_count; i++)
        ok = use_bundled_plugin(recipe, patch, &patch->nodes[i], error);
    if (ok)
        return patch;
    patch_free(patch);
    return NULL;
}
