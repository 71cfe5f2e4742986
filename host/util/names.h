/* Finds one of many names in logarithmic time: as it is spelt, or in another letter case. */
#ifndef BASIN_UTIL_NAMES_H
#define BASIN_UTIL_NAMES_H

#include "util/arena.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct Name {
    const char* text;
    uint32_t index; /* in the order of adding */
    const void* owner;
} Name;

/* A zeroed one is empty. Once sorted, names that differ only in case are neighbours. */
typedef struct Names {
    Name* list;
    uint32_t count;
} Names;

/* Make room, add up to `most`, then sort. The texts are not copied. False if memory runs out. */
bool names_reserve(Names* names, Arena* arena, size_t most);
void names_add(Names* names, const char* text, const void* owner);
void names_sort(Names* names);

/* The first that was added with just this spelling, or NULL. */
const Name* names_find(const Names* names, const char* text);

/* That; or else the name in another case, if only one spelling fits. */
const Name* names_match(const Names* names, const char* text);

#endif
