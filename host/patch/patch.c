/* Making and changing a description. read.c fills one from YAML. */
#include "patch/patch.h"

#include "expr/expr.h"
#include "util/hint.h"
#include "util/text.h"
#include "util/typeset.h"

#include <math.h>

Patch* patch_new(const char* origin, Error* error)
{
    Arena arena = {0};
    const char* name = arena_text(&arena, origin, strlen(origin));
    Patch* patch = ARENA_NEW(&arena, Patch, 1);
    if (!name || !patch) {
        arena_free(&arena);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    static const Tree none = {.kind = TREE_MAP, .text = ""};
    *patch = (Patch){.arena = arena, .origin = name, .about = "", .lets = &none, .presets = &none};
    return patch;
}

void patch_free(Patch* patch)
{
    if (!patch)
        return;
    for (uint32_t i = 0; i < patch->node_count; i++)
        patch_free(patch->nodes[i].included);
    arena_free(&patch->arena);
}

Patch* patch_bare(const char* plugin, const char* node_name, Error* error)
{
    Patch* patch = patch_new(plugin, error);
    if (!patch)
        return NULL;
    Tree* choice = ARENA_NEW(&patch->arena, Tree, 1);
    const char* name = arena_text(&patch->arena, node_name, strlen(node_name));
    patch->nodes = ARENA_NEW(&patch->arena, PatchNode, 1);
    if (!choice || !name || !patch->nodes) {
        patch_free(patch);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    choice->text = patch->origin;
    patch->nodes[0] = (PatchNode){.name = name, .plugin = choice};
    patch->node_count = 1;
    patch->bare = true;
    return patch;
}

bool patch_add_input(Patch* patch, bool feed, Error* error)
{
    patch->inputs = ARENA_NEW(&patch->arena, const char*, 1);
    if (!patch->inputs)
        return FAIL_MEMORY(error);
    patch->inputs[0] = "in";
    patch->input_count = 1;
    return !feed || patch_node_put(patch, patch->nodes, &(Tree){.key = "in", .text = "in"}, error);
}

/* Nodes and controls are in the order of their keys. */
static const Name* find_in(const Patch* patch, const char* section, const char* name)
{
    const Tree* map = tree_match(patch->root, section);
    return map ? names_match(&map->keys, name) : NULL;
}

PatchNode* patch_find_node(const Patch* patch, const char* name)
{
    if (patch->bare)
        return text_alike(patch->nodes->name, name) ? patch->nodes : NULL;
    const Name* found = find_in(patch, "nodes", name);
    return found ? &patch->nodes[found->index] : NULL;
}

const Tree* patch_node_value(const PatchNode* node, const char* key)
{
    const Tree* value = node->values;
    while (value && !text_equal(value->key, key))
        value = value->next;
    return value;
}

bool patch_node_put(Patch* patch, PatchNode* node, const Tree* value, Error* error)
{
    Tree* copy = ARENA_NEW(&patch->arena, Tree, 1);
    if (!copy)
        return FAIL_MEMORY(error);
    Tree** link = &node->values;
    while (*link && !text_equal((*link)->key, value->key))
        link = &(*link)->next;
    *copy = *value;
    copy->next = *link ? (*link)->next : NULL;
    *link = copy;
    return true;
}

bool patch_move_plugin(Patch* patch, PatchNode* node, const char* folder, const char* file,
                       Error* error)
{
    Tree* plugin = ARENA_NEW(&patch->arena, Tree, 1);
    const char* path = arena_format(&patch->arena, "%s/%s", folder, file);
    if (!plugin || !path)
        return FAIL_MEMORY(error);
    *plugin = (Tree){.place = node->plugin->place, .key = patch_kind_key(node->kind), .text = path};
    node->plugin = plugin;
    return true;
}

bool patch_number(const Tree* value, const char* what, double* number, Error* error)
{
    BasinExprError mistake;
    if (!value->text[0])
        return FAIL_AT(error, value->place, "%s must be a number", what);
    if (text_is_name(value->text) && !text_alike(value->text, "pi"))
        return FAIL_AT(error, value->place, "%s must be a number, not '%s'", what, value->text);
    return expr_constant(value->text, number, &mistake) ||
           FAIL_AT(error, tree_place_at(value, mistake.offset), "%s must be a number: %s", what,
                   mistake.message);
}

bool patch_whole_number(const Tree* value, const char* what, int least, int most, int* number,
                        Error* error)
{
    double exact = 0;
    if (!patch_number(value, what, &exact, error))
        return false;
    if (exact < least || exact > most || exact != floor(exact))
        return FAIL_AT(error, value->place, "%s must be a whole number from %d to %d", what, least,
                       most);
    *number = (int)exact;
    return true;
}

const char* patch_kind_key(NodeKind kind)
{
    static const char* const keys[] = {
        [NODE_PLUGIN] = "plugin", [NODE_LV2] = "lv2", [NODE_PATCH] = "patch",
        [SEND_NOTE] = "note",     [SEND_CC] = "cc",   [SEND_BEND] = "bend",
        [SEND_OSC] = "osc",
    };
    return keys[kind];
}

static bool set_on_node(Patch* patch, const char* name, const Tree* value, Error* error)
{
    PatchNode* node = patch_find_node(patch, name);
    if (node)
        return patch_node_put(patch, node, value, error);
    Hint hint = hint_for(name);
    for (uint32_t i = 0; patch->nodes && i < patch->node_count; i++)
        hint_offer(&hint, patch->nodes[i].name);
    return FAIL_AT(error, value->place, "unknown node '%s'%s", name, hint_text(&hint));
}

static bool set_control(Patch* patch, const Tree* value, Error* error)
{
    const Name* found = find_in(patch, "controls", value->key);
    if (found) {
        patch->controls[found->index].was_set = true;
        return patch_control_put(&patch->controls[found->index], value, error);
    }
    Hint hint = hint_for(value->key);
    for (uint32_t i = 0; i < patch->control_count; i++)
        hint_offer(&hint, patch->controls[i].name);
    for (uint32_t i = 0; i < patch->node_count; i++)
        if (patch_node_value(&patch->nodes[i], value->key))
            return FAIL_AT(error, value->place, "unknown control '%s'; did you mean '%s.%s'?",
                           value->key, patch->nodes[i].name, value->key);
    return FAIL_AT(error, value->place, "unknown control '%s'%s", value->key, hint_text(&hint));
}

bool patch_set(Patch* patch, const char* assignment, Error* error)
{
    return patch_set_as(patch, "--set", assignment, error);
}

bool patch_set_as(Patch* patch, const char* label, const char* assignment, Error* error)
{
    const Place place = {.origin = arena_format(&patch->arena, "%s %s", label, assignment)};
    char* name = arena_text(&patch->arena, assignment, strlen(assignment));
    if (!place.origin || !name)
        return FAIL_MEMORY(error);
    char* equals = strchr(name, '=');
    if (!equals)
        return FAIL_AT(error, place, "expected NAME=VALUE");
    *equals = '\0';
    name = typeset_trim(name);

    Tree value = {.place = place,
                  .text = typeset_trim(equals + 1),
                  .key = name,
                  .key_place = place,
                  .turn = ++patch->turn};
    if (!patch_lint_value(patch, &value, error))
        return false;
    char* dot = strchr(name, '.');
    if (dot) {
        *dot = '\0';
        value.key = dot + 1;
        return set_on_node(patch, name, &value, error);
    }
    return patch->bare ? patch_node_put(patch, patch->nodes, &value, error)
                       : set_control(patch, &value, error);
}
