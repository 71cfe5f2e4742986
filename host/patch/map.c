/* The keys of a map. */
#include "patch/tree.h"

#include "util/text.h"

#define MERGE_KEY "<<"

const Tree* tree_find(const Tree* map, const char* key)
{
    const Name* name = map ? names_find(&map->keys, key) : NULL;
    return name ? name->owner : NULL;
}

const Tree* tree_match(const Tree* map, const char* key)
{
    const Name* name = map ? names_match(&map->keys, key) : NULL;
    return name ? name->owner : NULL;
}

bool tree_fail_twice(const Tree* first, const Tree* second, Error* error)
{
    if (text_equal(first->key, second->key))
        return FAIL_AT(error, second->key_place, "'%s' is given twice; the first is in line %u",
                       second->key, first->key_place.line);
    return FAIL_AT(error, second->key_place, "'%s' is given twice; the first is '%s' in line %u",
                   second->key, first->key, first->key_place.line);
}

static bool index_keys(Arena* arena, Tree* map)
{
    if (!names_reserve(&map->keys, arena, map->count))
        return false;
    for (const Tree* item = map->first; item; item = item->next)
        names_add(&map->keys, item->key, item);
    names_sort(&map->keys);
    return true;
}

/* Puts copies of the items of the map or maps in `merge` after it. */
static bool copy_in(Arena* arena, Tree* map, Tree* merge, Error* error)
{
    const bool several = merge->kind == TREE_LIST;
    Tree** link = &merge->next;
    for (const Tree* from = several ? merge->first : merge; from;
         from = several ? from->next : NULL) {
        if (from->kind != TREE_MAP)
            return FAIL_AT(error, merge->key_place,
                           MERGE_KEY " takes a map or a list of maps, as in " MERGE_KEY ": *name");
        if (map->count + from->count > TREE_MAX_ITEMS)
            return FAIL_AT(error, merge->key_place, "more than %d items", TREE_MAX_ITEMS);
        for (const Tree* item = from->first; item; item = item->next, map->count++) {
            Tree* copy = ARENA_NEW(arena, Tree, 1);
            if (!copy)
                return FAIL_MEMORY(error);
            *copy = *item;
            copy->merged = true;
            copy->key_place = merge->key_place;
            copy->start = merge->start;
            copy->end = merge->end;
            copy->next = *link;
            *link = copy;
            link = &copy->next;
        }
    }
    return true;
}

/* The map's own keys win, and then those of an earlier map in the list. */
static bool merge_into(Arena* arena, Tree* map, Error* error)
{
    Tree** link = &map->first;
    while (*link && !text_equal((*link)->key, MERGE_KEY))
        link = &(*link)->next;
    Tree* merge = *link;
    if (!merge)
        return true;
    const Names own = map->keys;
    if (!copy_in(arena, map, merge, error))
        return false;
    *link = merge->next;
    map->count--;
    if (!index_keys(arena, map))
        return FAIL_MEMORY(error);
    for (Tree* item = merge->next; item && item->merged; item = item->next) {
        const bool hidden = names_find(&own, item->key) || tree_find(map, item->key) != item;
        map->count -= hidden;
        if (hidden)
            *link = item->next;
        else
            link = &item->next;
    }
    return index_keys(arena, map) || FAIL_MEMORY(error);
}

bool tree_finish_map(Arena* arena, Tree* map, Error* error)
{
    if (!index_keys(arena, map))
        return FAIL_MEMORY(error);
    for (const Tree* item = map->first; item; item = item->next)
        if (tree_find(map, item->key) != item)
            return tree_fail_twice(tree_find(map, item->key), item, error);
    return merge_into(arena, map, error);
}
