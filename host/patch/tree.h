/* A YAML document as a tree of text, lists and maps, each with its place in the file. */
#ifndef BASIN_PATCH_TREE_H
#define BASIN_PATCH_TREE_H

#include "util/arena.h"
#include "util/error.h"

typedef enum TreeKind {
    TREE_TEXT,
    TREE_LIST,
    TREE_MAP,
} TreeKind;

typedef struct Tree {
    TreeKind kind;
    Place place;
    const char* text; /* "" for a list, a map or a value left out */
    bool verbatim;    /* `text` stands at `place` letter for letter */
    Place start, end; /* of all that stands for it, with any quotes; of an alias, the alias */
    bool in_braces;   /* a map written as {...} */
    const char* key;  /* in a map; no key comes twice */
    Place key_place;
    struct Tree* first; /* of a list's or map's `count` items */
    struct Tree* next;
    uint32_t count;
} Tree;

/* The tree lives in `arena`, and its places point to `origin`. */
const Tree* tree_parse(Arena* arena, const char* origin, const char* bytes, size_t size,
                       Error* error);

/* `map` may be NULL. */
const Tree* tree_find(const Tree* map, const char* key);

/* The place of the byte at `offset` in the text, as nearly as it is known. */
Place tree_place_at(const Tree* tree, size_t offset);

#endif
