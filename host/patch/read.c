/* The patch format: from a YAML tree to a description. */
#include "patch/patch.h"

#include "util/hint.h"
#include "util/text.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static bool check_once(const Tree* map, const char* key, Error* error)
{
    const Tree* first = NULL;
    for (const Tree* item = map->first; item; item = item->next) {
        if (!text_alike(item->key, key))
            continue;
        if (first)
            return tree_fail_twice(first, item, error);
        first = item;
    }
    return true;
}

static bool check_keys(const Tree* map, const char* const* keys, Error* error)
{
    for (const Tree* item = map->first; item; item = item->next) {
        const char* const* key = keys;
        while (*key && !text_alike(*key, item->key))
            key++;
        if (*key && !check_once(map, *key, error))
            return false;
        if (*key)
            continue;
        Hint hint = hint_for(item->key);
        for (key = keys; *key; key++)
            hint_offer(&hint, *key);
        return FAIL_AT(error, item->key_place, "unknown key '%s'%s", item->key, hint_text(&hint));
    }
    return true;
}

static bool check_name(const char* name, Place place, Error* error)
{
    if (!text_is_name(name))
        return FAIL_AT(error, place,
                       "'%s' cannot be a name: use the letters a to z, digits and _, and start "
                       "with a letter",
                       name);
    return strlen(name) <= PATCH_MAX_NAME ||
           FAIL_AT(error, place, "a name may have at most %d characters", PATCH_MAX_NAME);
}

/* A part of the patch. One that is left out, or left empty, has no items. */
static const Tree* section(const Tree* root, const char* key, TreeKind kind, uint32_t most,
                           Error* error)
{
    static const Tree nothing = {.text = ""};
    const Tree* part = tree_match(root, key);
    if (!part || part->null || (part->kind == TREE_TEXT && !part->text[0]))
        return &nothing;
    if (part->kind != kind)
        error_set(error, part->place, "'%s' must be %s", key,
                  kind == TREE_LIST ? "a list of names, such as [left, right]"
                                    : "a map, with one 'name: ...' for each");
    else if (part->count > most)
        error_set(error, part->key_place, "a patch may have at most %u %s", most, key);
    else
        return part;
    return NULL;
}

static bool read_text(const Tree* map, const char* key, const char** text, Error* error)
{
    const Tree* item = tree_match(map, key);
    if (item && !item->null)
        *text = item->text;
    return !item || item->kind == TREE_TEXT ||
           FAIL_AT(error, item->place, "'%s' must be text", key);
}

static bool read_number(const Tree* map, const char* key, double* number, Error* error)
{
    const Tree* item = tree_match(map, key);
    return !item || patch_number(item, key, number, error);
}

static bool read_input(Patch* patch, const Tree* item, Error* error)
{
    patch->inputs[patch->input_count++] = item->text;
    return check_name(item->text, item->place, error);
}

static bool check_apart(const Names* inputs, const Tree* map, Error* error)
{
    for (const Tree* item = map->first; item; item = item->next)
        if (names_find(inputs, item->key))
            return FAIL_AT(error, item->key_place,
                           "'%s' is already an input, and needs a name of its own", item->key);
    return true;
}

static bool check_inputs(Patch* patch, const Tree* inputs, const Tree* controls,
                         const Tree* outputs, Error* error)
{
    Names names;
    if (!names_reserve(&names, &patch->arena, inputs->count))
        return FAIL_MEMORY(error);
    for (const Tree* item = inputs->first; item; item = item->next)
        names_add(&names, item->text, item);
    names_sort(&names);
    for (const Tree* item = inputs->first; item; item = item->next)
        if (names_find(&names, item->text)->owner != item)
            return FAIL_AT(error, item->place, "the input '%s' is given twice", item->text);
    return check_apart(&names, controls, error) && check_apart(&names, outputs, error);
}

static bool read_control(Patch* patch, const Tree* item, Error* error)
{
    PatchControl* control = &patch->controls[patch->control_count++];
    *control = (PatchControl){item->key, "", "", 0, -HUGE_VAL, HUGE_VAL, PATCH_GLIDE_S, -1};
    if (item->kind != TREE_MAP)
        return patch_control_put(control, item, error);

    static const char* const keys[] = {"value", "min", "max", "cc", "glide", "unit", "about", NULL};
    double cc = 0;
    if (!check_keys(item, keys, error) || !read_number(item, "min", &control->min, error) ||
        !read_number(item, "max", &control->max, error) || !read_number(item, "cc", &cc, error) ||
        !read_number(item, "glide", &control->glide_s, error) ||
        !read_text(item, "unit", &control->unit, error) ||
        !read_text(item, "about", &control->about, error))
        return false;
    if (control->min > control->max)
        return FAIL_AT(error, item->place, "the min of '%s' is above its max", item->key);
    if (control->glide_s < 0 || control->glide_s > PATCH_MAX_GLIDE_S)
        return FAIL_AT(error, tree_match(item, "glide")->place, "glide takes 0 to %g seconds",
                       PATCH_MAX_GLIDE_S);
    const Tree *value = tree_match(item, "value"), *controller = tree_match(item, "cc");
    if (controller) {
        if (cc < 0 || cc > 127 || cc != floor(cc))
            return FAIL_AT(error, controller->place, "cc must be a whole number from 0 to 127");
        control->cc = (int)cc;
    }
    if (!value)
        return FAIL_AT(error, item->key_place, "the control '%s' needs a 'value'", item->key);
    return patch_control_put(control, value, error);
}

static bool read_node(Patch* patch, const Tree* item, Error* error)
{
    PatchNode* node = &patch->nodes[patch->node_count++];
    node->name = item->key;
    node->plugin = item->kind == TREE_MAP ? tree_match(item, "plugin") : NULL;
    if (!node->plugin && item->kind == TREE_MAP && !check_once(item, "plugin", error))
        return false;
    if (!node->plugin || !node->plugin->text[0])
        return FAIL_AT(error, item->key_place,
                       "the node '%s' needs the key 'plugin', as in {plugin: filter}", item->key);
    Tree** link = &node->values;
    for (const Tree* value = item->first; value; value = value->next) {
        if (value == node->plugin)
            continue;
        *link = ARENA_NEW(&patch->arena, Tree, 1);
        if (!*link)
            return FAIL_MEMORY(error);
        **link = *value;
        link = &(*link)->next;
        *link = NULL;
    }
    return true;
}

static bool read_output(Patch* patch, const Tree* item, Error* error)
{
    (void)error;
    patch->outputs[patch->output_count++] = (PatchOutput){item->key, item, false};
    return true;
}

static bool read_cv(Patch* patch, const Tree* item, Error* error)
{
    const Name* name = names_match(&tree_match(patch->root, "outputs")->keys, item->text);
    if (name) {
        patch->outputs[name->index].cv = true;
        return true;
    }
    Hint hint = hint_for(item->text);
    for (uint32_t i = 0; i < patch->output_count; i++)
        hint_offer(&hint, patch->outputs[i].name);
    return FAIL_AT(error, item->place, "unknown output '%s'%s", item->text, hint_text(&hint));
}

static bool read_each(Patch* patch, const Tree* part, bool (*read)(Patch*, const Tree*, Error*),
                      Error* error)
{
    for (const Tree* item = part->first; item; item = item->next) {
        if (part->kind == TREE_MAP && !check_name(item->key, item->key_place, error))
            return false;
        if (!read(patch, item, error))
            return false;
    }
    return true;
}

/* The version comes first: a newer patch should not be blamed for its new keys. */
static bool check_format(const Tree* root, Error* error)
{
    static const char* const keys[] = {"basin",   "about", "inputs", "controls", "nodes",
                                       "outputs", "cv",    "uri",    NULL};
    const Tree* version = root->kind == TREE_MAP ? tree_match(root, "basin") : NULL;
    double number = 0;
    if (!version && root->kind == TREE_MAP && !check_once(root, "basin", error))
        return false;
    if (!version)
        return FAIL_AT(error, root->place, "a patch starts with the line 'basin: %d'",
                       PATCH_FORMAT);
    if (!patch_number(version, "the format version", &number, error))
        return false;
    if (number != PATCH_FORMAT)
        return FAIL_AT(error, version->place,
                       "the patch has format version %s, and this basin reads version %d",
                       version->text, PATCH_FORMAT);
    return check_keys(root, keys, error);
}

static bool read_root(Patch* patch, const Tree* root, Error* error)
{
    if (!check_format(root, error) || !read_text(root, "about", &patch->about, error) ||
        !read_text(root, "uri", &patch->uri, error))
        return false;
    const Tree* inputs = section(root, "inputs", TREE_LIST, PATCH_MAX_PORTS, error);
    const Tree* controls = section(root, "controls", TREE_MAP, PATCH_MAX_PORTS, error);
    const Tree* nodes = section(root, "nodes", TREE_MAP, PATCH_MAX_NODES, error);
    const Tree* outputs = section(root, "outputs", TREE_MAP, PATCH_MAX_PORTS, error);
    const Tree* cv = section(root, "cv", TREE_LIST, PATCH_MAX_PORTS, error);
    if (!inputs || !controls || !nodes || !outputs || !cv)
        return false;
    if (!outputs->count)
        return FAIL_AT(error, root->place, "a patch needs at least one entry under 'outputs'");

    patch->inputs = ARENA_NEW(&patch->arena, const char*, inputs->count);
    patch->controls = ARENA_NEW(&patch->arena, PatchControl, controls->count);
    patch->nodes = ARENA_NEW(&patch->arena, PatchNode, nodes->count);
    patch->outputs = ARENA_NEW(&patch->arena, PatchOutput, outputs->count);
    if (!patch->inputs || !patch->controls || !patch->nodes || !patch->outputs)
        return FAIL_MEMORY(error);
    return read_each(patch, inputs, read_input, error) &&
           check_inputs(patch, inputs, controls, outputs, error) &&
           read_each(patch, controls, read_control, error) &&
           read_each(patch, nodes, read_node, error) &&
           read_each(patch, outputs, read_output, error) && read_each(patch, cv, read_cv, error);
}

Patch* patch_parse(const char* origin, const char* bytes, size_t size, Error* error)
{
    Patch* patch = patch_new(origin, error);
    if (!patch)
        return NULL;
    patch->source = arena_text(&patch->arena, bytes, size);
    patch->source_size = size;
    if (patch->source)
        patch->root = tree_parse(&patch->arena, patch->origin, bytes, size, error);
    else
        (void)FAIL_MEMORY(error);
    if (patch->root && read_root(patch, patch->root, error) && patch_lint(patch, error))
        return patch;
    patch_free(patch);
    return NULL;
}

Patch* patch_read(const char* path, Error* error)
{
    Patch* patch = NULL;
    char* bytes = malloc(PATCH_MAX_BYTES + 1);
    FILE* file = bytes ? fopen(path, "rbe") : NULL;
    const size_t size = file ? fread(bytes, 1, PATCH_MAX_BYTES + 1, file) : 0;
    if (!file || ferror(file))
        (void)FAIL(error, "cannot read the patch '%s': %s", path, strerror(errno));
    else if (size > PATCH_MAX_BYTES)
        (void)FAIL(error, "'%s' is too large for a patch (the limit is %d MiB)", path,
                   PATCH_MAX_BYTES >> 20);
    else
        patch = patch_parse(path, bytes, size, error);
    if (file)
        fclose(file);
    free(bytes);
    return patch;
}
