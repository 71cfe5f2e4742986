/* Describes a patch anew, and brings along what was set on it. */
#include "patch/patch.h"

#include "util/text.h"

#include <stdio.h>

/* A value is text, or a list of it. */
static bool same_value(const Tree* a, const Tree* b)
{
    if (!a || !b)
        return a == b;
    if (a->count != b->count || !text_equal(a->text, b->text))
        return false;
    for (a = a->first, b = b->first; a && b; a = a->next, b = b->next)
        if (!text_equal(a->text, b->text))
            return false;
    return true;
}

const Tree* patch_written_control(const Patch* patch, const char* name)
{
    const Tree* control = tree_find(tree_match(patch->root, "controls"), name);
    return control && control->kind == TREE_MAP ? tree_match(control, "value") : control;
}

const Tree* patch_written_node(const Patch* patch, const char* name)
{
    return tree_find(tree_match(patch->root, "nodes"), name);
}

static void carry_control(Patch* patch, const Patch* old, const PatchControl* from)
{
    const Tree* controls = tree_match(patch->root, "controls");
    const Name* name = controls ? names_find(&controls->keys, from->name) : NULL;
    PatchControl* to = name ? &patch->controls[name->index] : NULL;
    if (to && from->value >= to->min && from->value <= to->max &&
        same_value(patch_written_control(patch, to->name), patch_written_control(old, to->name)))
        to->value = patch_control_snap(to, from->value);
}

static bool carry_value(Patch* patch, PatchNode* node, const Tree* value, Error* error)
{
    Arena* arena = &patch->arena;
    const char* label = value->place.origin;
    const Place place = {.origin = label ? arena_format(arena, "%s", label) : NULL};
    const Tree copy = {.place = place,
                       .text = arena_format(arena, "%s", value->text),
                       .key = arena_format(arena, "%s", value->key),
                       .key_place = place,
                       .turn = value->turn};
    if (!copy.text || !copy.key || (label && !place.origin))
        return FAIL_MEMORY(error);
    return patch_node_put(patch, node, &copy, error);
}

static bool carry_node(Patch* patch, const Patch* old, const PatchNode* from, Error* error)
{
    for (const Tree* value = from->values; value; value = value->next) {
        PatchNode* to = patch_was_set(old, value) ? patch_find_node(patch, from->name) : NULL;
        if (to && text_equal(to->name, from->name) &&
            text_equal(to->plugin->text, from->plugin->text) &&
            same_value(tree_match(patch_written_node(patch, from->name), value->key),
                       tree_match(patch_written_node(old, from->name), value->key)) &&
            !carry_value(patch, to, value, error))
            return false;
    }
    return true;
}

/* From a text that stands in for the old one's file. */
static Patch* parse_in_place_of(const Patch* old, const char* origin, const char* text, size_t size,
                                Error* error)
{
    Patch* patch = patch_parse_alone(origin, text, size, error);
    if (!patch)
        return NULL;
    patch->stored = arena_text(&patch->arena, old->bare ? "" : old->stored, old->stored_size);
    patch->stored_size = old->stored_size;
    if (patch->stored)
        return patch;
    patch_free(patch);
    (void)FAIL_MEMORY(error);
    return NULL;
}

static Patch* describe_again(const Patch* old, Error* error)
{
    if (!old->bare)
        return patch_include(
            parse_in_place_of(old, old->origin, old->source, old->source_size, error), old,
            (PatchLocator){0}, error);
    Patch* patch = patch_bare(old->origin, old->nodes[0].name, error);
    if (patch)
        patch->nodes[0].kind = old->nodes[0].kind;
    return patch;
}

/* Takes `patch`, which may be NULL. */
static Patch* carry_over(Patch* patch, const Patch* old, Error* error)
{
    bool ok = patch && (!old->bare || !old->input_count || patch_add_input(patch, false, error));
    for (uint32_t i = 0; ok && i < old->control_count; i++)
        carry_control(patch, old, &old->controls[i]);
    for (uint32_t i = 0; ok && i < old->node_count; i++)
        ok = carry_node(patch, old, &old->nodes[i], error);
    if (ok) {
        patch->turn = old->turn;
        return patch;
    }
    patch_free(patch);
    return NULL;
}

/* An edit holds until its own file changes. */
Patch* patch_reread(const Patch* old, PatchLocator locator, Error* error)
{
    if (old->bare)
        return carry_over(describe_again(old, error), old, error);
    const bool edited = old->stored_size != old->source_size ||
                        memcmp(old->stored, old->source, old->source_size) != 0;
    Patch* patch = edited && patch_is_in_file(old, old->origin)
                       ? parse_in_place_of(old, old->origin, old->source, old->source_size, error)
                       : patch_read_alone(old->origin, error);
    return carry_over(patch_include(patch, NULL, locator, error), old, error);
}

static bool names_a_path(const Patch* patch, PatchNode* node)
{
    const char* name = node->plugin->text;
    if (node->kind != NODE_PATCH)
        return node->kind == NODE_PLUGIN && (strchr(name, '/') || text_ends_with(name, ".so"));
    char path[PATH_MAX];
    patch_find_included(patch, node, path);
    return node->by_path || name[0] == '/' || strstr(name, "..");
}

static bool check_paths(Patch* patch, const Patch* old, Error* error)
{
    for (PatchNode* node = patch->nodes; node < patch->nodes + patch->node_count; node++) {
        bool known = !names_a_path(patch, node);
        for (uint32_t i = 0; !known && i < old->node_count; i++)
            known = old->nodes[i].kind == node->kind &&
                    text_equal(old->nodes[i].plugin->text, node->plugin->text);
        if (!known)
            return FAIL_AT(error, node->plugin->place,
                           "'%s' is not among the names that `basin list` shows, and a new path "
                           "can be given only in the patch's file",
                           node->plugin->text);
    }
    return true;
}

Patch* patch_edit(const Patch* old, const char* text, PatchLocator locator, Error* error)
{
    char origin[PATH_MAX];
    snprintf(origin, sizeof origin, old->bare ? "%s.yaml" : "%s",
             old->bare ? old->nodes[0].name : old->origin);
    Patch* patch = parse_in_place_of(old, origin, text, strlen(text), error);
    if (patch && !check_paths(patch, old, error)) {
        patch_free(patch);
        return NULL;
    }
    patch = patch_include(patch, NULL, locator, error);
    return old->bare ? patch : carry_over(patch, old, error);
}

Patch* patch_revise(const Patch* old, bool reread, Error* error)
{
    return reread ? patch_reread(old, (PatchLocator){0}, error)
                  : carry_over(describe_again(old, error), old, error);
}

/* A message starts with its place, and that of such a value is its whole assignment. */
static bool is_blamed(const Tree* value, const Error* error)
{
    const char* origin = value->place.origin;
    return origin && strncmp(error->message, origin, strlen(origin)) == 0 &&
           error->message[strlen(origin)] == ':';
}

bool patch_drop_set(Patch* patch, const Error* error)
{
    for (PatchNode* node = patch->nodes; !patch->bare && node < patch->nodes + patch->node_count;
         node++)
        for (Tree** link = &node->values; *link; link = &(*link)->next) {
            if (!patch_was_set(patch, *link) || !is_blamed(*link, error))
                continue;
            const Tree* written = tree_find(patch_written_node(patch, node->name), (*link)->key);
            if (written)
                return patch_node_put(patch, node, written, &(Error){""});
            *link = (*link)->next;
            return true;
        }
    return false;
}

bool patch_is_in_file(const Patch* patch, const char* path)
{
    Error ignored;
    Patch* now = patch_read_alone(path, &ignored);
    const bool same = now && now->source_size == patch->stored_size &&
                      memcmp(now->source, patch->stored, patch->stored_size) == 0;
    patch_free(now);
    return same;
}
