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
        .preset = find_text(root, "preset"),
        .sets = find(root, "set", TREE_LIST),
        .files = find(root, "files", TREE_LIST),
        .signature = find_text(root, "ports"),
        .uri = find_text(root, "uri"),
        .version = {.minor = 2},
        .cv = !find_text(root, "no-cv"),
        .options.stereo = find_text(root, "stereo") != NULL,
        .options.outputs = find_text(root, "out"),
    };
    uint64_t channels = 0;
    if (!find_text(root, "basin-lv2") || !recipe->plugins || !recipe->sets || !recipe->files ||
        !recipe->signature || !(recipe->patch || recipe->plugins->first) ||
        !find_whole(root, "seed", UINT64_MAX, &recipe->options.seed) ||
        !find_whole(root, "channels", ENGINE_MAX_CHANNELS, &channels))
        return FAIL(error, "'%s' is not as 'basin lv2' wrote it", path);
    if (find_whole(root, "minor", UINT32_MAX, &recipe->version.minor) &&
        find_whole(root, "micro", UINT32_MAX, &recipe->version.micro))
        (void)find_whole(root, "digest", UINT64_MAX, &recipe->version.digest);
    recipe->options.channels = (uint32_t)channels;
    recipe->options.live = !recipe->patch;
    return true;
}

typedef struct Unpacking {
    const Recipe* recipe;
    char path[2 * PATH_MAX];
    Error* error;
} Unpacking;

/* A node that the recipe lacks gets the folder itself, which is refused as no file. */
static const char* locate_bundled(void* data, const char* node, const char* usual)
{
    (void)usual;
    Unpacking* self = data;
    const char* file = find_text(self->recipe->plugins, node);
    snprintf(self->path, sizeof self->path, "%s/%s", self->recipe->folder, file ? file : "");
    return self->path;
}

static bool use_bundled_plugin(void* data, Patch* owner, PatchNode* node, const char* name)
{
    Unpacking* self = data;
    if (!find_text(self->recipe->plugins, name))
        return FAIL_AT(self->error, node->plugin->place,
                       "the bundle has no plugin for the node '%s'", name);
    node->file = arena_format(&owner->arena, "%s", locate_bundled(self, name, NULL));
    return node->file || FAIL_MEMORY(self->error);
}

Patch* recipe_patch(const Recipe* recipe, Error* error)
{
    const Tree* first = recipe->plugins->first;
    char path[2 * PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", recipe->folder,
             recipe->patch ? recipe->patch : first->text);
    Unpacking unpacking = {.recipe = recipe, .error = error};
    Patch* patch = recipe->patch
                       ? patch_read_with(path, (PatchLocator){locate_bundled, &unpacking}, error)
                       : patch_bare(path, first->key, error);
    bool ok = patch && (!patch->bare || !recipe->input || patch_add_input(patch, true, error));
    ok = ok && (!recipe->preset || patch_set_preset(patch, recipe->preset, (Place){0}, error));
    for (const Tree* set = recipe->sets->first; ok && set; set = set->next)
        ok = patch_set(patch, set->text, error);
    if (ok && patch_visit_nodes(patch, use_bundled_plugin, &unpacking))
        return patch;
    patch_free(patch);
    return NULL;
}
