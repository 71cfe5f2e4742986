/* A YAML document as a tree of text, lists and maps, each with its place in the file. */
#ifndef BASIN_PATCH_TREE_H
#define BASIN_PATCH_TREE_H

#include "util/arena.h"
#include "util/error.h"
#include "util/names.h"

enum {
    TREE_MAX_NESTING = 32,
    TREE_MAX_ITEMS = 16384,    /* of one list or map */
    TREE_MAX_VALUES = 1000000, /* keys, texts, lists and maps, with every alias written out */
    TREE_MAX_TEXT = 8 << 20,   /* bytes, likewise */
};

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
    bool null;        /* YAML's ~ or null, which `text` still spells */
    bool merged;      /* into its map by <<, where `key_place`, `start` and `end` then point */
    const char* tag;  /* one that changes nothing here, and would elsewhere; or NULL */
    const char* key;  /* in a map; no key comes twice */
    Place key_place;
    struct Tree* first; /* of a list's or map's `count` items */
    struct Tree* next;
    uint32_t count;
    uint32_t turn; /* of a value that was set from outside: a later one has a higher turn */
    Names keys;    /* of a map that was read; each is owned by its item */
} Tree;

/* Takes a file's bytes in any form that encoding.h and normalize.h do. The tree lives in `arena`,
   and its places point to `origin`. */
const Tree* tree_parse(Arena* arena, const char* origin, const char* bytes, size_t size,
                       Error* error);

/* `map` may be NULL. tree_match() also takes the key in another case, if only one fits. */
const Tree* tree_find(const Tree* map, const char* key);
const Tree* tree_match(const Tree* map, const char* key);

/* For tree.c, once a map has all its items: refuses a key that comes twice, merges, and indexes. */
bool tree_finish_map(Arena* arena, Tree* map, Error* error);

/* Sets the message for two items that mean one key, and is false. */
bool tree_fail_twice(const Tree* first, const Tree* second, Error* error);

/* The place of the byte at `offset` in the text, as nearly as it is known. */
Place tree_place_at(const Tree* tree, size_t offset);

#endif
