/* The patch format: from a YAML tree to a description. */
#include "patch/fields.h"

#include "util/hint.h"
#include "util/text.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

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

static bool read_input(Patch* patch, const Tree* item, Error* error)
{
    patch->inputs[patch->input_count++] = item->text;
    return fields_check_name(item->text, item->place, error);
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
    return check_apart(&names, patch->lets, error) && check_apart(&names, controls, error) &&
           check_apart(&names, outputs, error);
}

/* All of the map but `except`, as a list that can be changed. */
static bool copy_values(Patch* patch, PatchNode* node, const Tree* map, const Tree* except,
                        Error* error)
{
    Tree** link = &node->values;
    for (const Tree* value = map->first; value; value = value->next) {
        if (value == except)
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

/* The first kind counts whose key it has, since a plugin may have a port that is named `patch`. */
static bool find_kind(PatchNode* node, const Tree* item, NodeKind first, NodeKind last,
                      Error* error)
{
    *node = (PatchNode){.name = item->key};
    for (NodeKind kind = first; item->kind == TREE_MAP && !node->plugin && kind <= last; kind++) {
        node->kind = kind;
        node->plugin = tree_match(item, patch_kind_key(kind));
        if (!node->plugin && !fields_check_once(item, patch_kind_key(kind), error))
            return false;
    }
    return true;
}

static bool read_node(Patch* patch, const Tree* item, Error* error)
{
    PatchNode* node = &patch->nodes[patch->node_count++];
    if (!find_kind(node, item, NODE_PLUGIN, NODE_PATCH, error))
        return false;
    if (!node->plugin || !node->plugin->text[0])
        return FAIL_AT(error, item->key_place,
                       "the node '%s' needs the key 'plugin', as in {plugin: filter}; or 'patch', "
                       "or 'lv2'",
                       item->key);
    return copy_values(patch, node, item, node->plugin, error);
}

static bool read_send(Patch* patch, const Tree* item, Error* error)
{
    PatchNode* send = &patch->sends[patch->send_count++];
    if (!find_kind(send, item, SEND_NOTE, SEND_OSC, error))
        return false;
    if (!send->plugin)
        return FAIL_AT(error, item->key_place,
                       "the send '%s' needs one of the keys 'note', 'cc', 'bend' and 'osc', as in "
                       "{cc: 74, value: 0.5}",
                       item->key);
    const char* needed = send->kind == SEND_NOTE   ? "gate"
                         : send->kind == SEND_BEND ? NULL
                                                   : "value";
    if (needed && !tree_match(item, needed))
        return FAIL_AT(error, item->key_place, "the send '%s' needs a '%s'", item->key, needed);
    return copy_values(patch, send, item, NULL, error);
}

static bool check_let(Patch* patch, const Tree* item, Error* error)
{
    return !tree_find(tree_match(patch->root, "controls"), item->key) ||
           FAIL_AT(error, item->key_place, "'%s' is already a control, and needs a name of its own",
                   item->key);
}

static bool read_output(Patch* patch, const Tree* item, Error* error)
{
    (void)error;
    patch->outputs[patch->output_count++] = (PatchOutput){item->key, item, false};
    return true;
}

static bool read_cv(Patch* patch, const Tree* item, Error* error)
{
    const Tree* outputs = tree_match(patch->root, "outputs");
    const Name* name = outputs ? names_match(&outputs->keys, item->text) : NULL;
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
        if (part->kind == TREE_MAP && !fields_check_name(item->key, item->key_place, error))
            return false;
        if (!read(patch, item, error))
            return false;
    }
    return true;
}

/* The version comes first: a newer patch should not be blamed for its new keys. */
static bool check_format(const Tree* root, Error* error)
{
    static const char* const keys[] = {
        "basin", "about", "inputs", "controls", "nodes",    "outputs", "cv",      "uri",
        "let",   "sends", "voices", "presets",  "category", "author",  "license", NULL};
    const Tree* version = root->kind == TREE_MAP ? tree_match(root, "basin") : NULL;
    double number = 0;
    if (!version && root->kind == TREE_MAP && !fields_check_once(root, "basin", error))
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
    return fields_check_keys(root, keys, error);
}

static bool check_presets(Patch* patch, Error* error)
{
    for (const Tree* preset = patch->presets->first; preset; preset = preset->next)
        if (!patch_check_preset(patch, preset, error))
            return false;
    return true;
}

/* A patch that it includes may have sends. */
static bool check_not_mute(const Patch* patch, Error* error)
{
    bool gives = patch->output_count || patch->send_count;
    for (uint32_t i = 0; i < patch->node_count; i++)
        gives |= patch->nodes[i].kind == NODE_PATCH;
    return gives || FAIL_AT(error, patch->root->place,
                            "a patch needs at least one entry under 'outputs' or 'sends'");
}

static bool read_root(Patch* patch, const Tree* root, Error* error)
{
    int voices = 0;
    if (!check_format(root, error) ||
        !fields_read_whole(root, "voices", 1, PATCH_MAX_VOICES, &voices, error) ||
        !fields_read_text(root, "about", &patch->about, error) ||
        !fields_read_text(root, "uri", &patch->uri, error) ||
        !fields_read_text(root, "category", &patch->category, error) ||
        !fields_read_text(root, "author", &patch->author, error) ||
        !fields_read_text(root, "license", &patch->license, error))
        return false;
    const Tree* inputs = section(root, "inputs", TREE_LIST, PATCH_MAX_PORTS, error);
    const Tree* controls = section(root, "controls", TREE_MAP, PATCH_MAX_PORTS, error);
    const Tree* nodes = section(root, "nodes", TREE_MAP, PATCH_MAX_NODES, error);
    const Tree* outputs = section(root, "outputs", TREE_MAP, PATCH_MAX_PORTS, error);
    const Tree* cv = section(root, "cv", TREE_LIST, PATCH_MAX_PORTS, error);
    const Tree* sends = section(root, "sends", TREE_MAP, PATCH_MAX_PORTS, error);
    patch->lets = section(root, "let", TREE_MAP, PATCH_MAX_PORTS, error);
    patch->presets = section(root, "presets", TREE_MAP, PATCH_MAX_PORTS, error);
    if (!inputs || !controls || !nodes || !outputs || !cv || !sends || !patch->lets ||
        !patch->presets)
        return false;

    patch->voices = (uint32_t)voices;
    patch->sends = ARENA_NEW(&patch->arena, PatchNode, sends->count);
    patch->inputs = ARENA_NEW(&patch->arena, const char*, inputs->count);
    patch->controls = ARENA_NEW(&patch->arena, PatchControl, controls->count);
    patch->nodes = ARENA_NEW(&patch->arena, PatchNode, nodes->count);
    patch->outputs = ARENA_NEW(&patch->arena, PatchOutput, outputs->count);
    if (!patch->inputs || !patch->controls || !patch->nodes || !patch->outputs || !patch->sends)
        return FAIL_MEMORY(error);
    return read_each(patch, inputs, read_input, error) &&
           check_inputs(patch, inputs, controls, outputs, error) &&
           read_each(patch, controls, patch_read_control, error) &&
           read_each(patch, nodes, read_node, error) &&
           read_each(patch, outputs, read_output, error) && read_each(patch, cv, read_cv, error) &&
           read_each(patch, sends, read_send, error) &&
           read_each(patch, patch->lets, check_let, error) && check_presets(patch, error) &&
           check_not_mute(patch, error);
}

Patch* patch_parse_alone(const char* origin, const char* bytes, size_t size, Error* error)
{
    Patch* patch = patch_new(origin, error);
    if (!patch)
        return NULL;
    patch->source = arena_text(&patch->arena, bytes, size);
    patch->stored = patch->source;
    patch->source_size = patch->stored_size = size;
    if (patch->source)
        patch->root = tree_parse(&patch->arena, patch->origin, bytes, size, error);
    else
        (void)FAIL_MEMORY(error);
    if (patch->root && read_root(patch, patch->root, error) && patch_lint(patch, error))
        return patch;
    patch_free(patch);
    return NULL;
}

Patch* patch_read_alone(const char* path, Error* error)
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
        patch = patch_parse_alone(path, bytes, size, error);
    if (file)
        fclose(file);
    free(bytes);
    return patch;
}
