#include "util/names.h"

#include "util/text.h"

#include <stdlib.h>

bool names_reserve(Names* names, Arena* arena, size_t most)
{
    *names = (Names){ARENA_NEW(arena, Name, most), 0};
    return names->list != NULL;
}

void names_add(Names* names, const char* text, const void* owner)
{
    names->list[names->count] = (Name){text, names->count, owner};
    names->count++;
}

static int by_spelling(const char* a, const char* b)
{
    const int order = text_order(a, b);
    return order ? order : strcmp(a, b);
}

static int by_name(const void* a, const void* b)
{
    const Name *first = a, *second = b;
    const int order = by_spelling(first->text, second->text);
    return order ? order : (first->index > second->index) - (first->index < second->index);
}

void names_sort(Names* names)
{
    qsort(names->list, names->count, sizeof(Name), by_name);
}

/* How many come before `text`; with `past`, also those that equal it. */
static uint32_t rank(const Names* names, const char* text, int (*order)(const char*, const char*),
                     bool past)
{
    uint32_t low = 0;
    for (uint32_t high = names->count; low < high;) {
        const uint32_t middle = low + (high - low) / 2;
        if (order(names->list[middle].text, text) < (past ? 1 : 0))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

const Name* names_find(const Names* names, const char* text)
{
    const uint32_t at = rank(names, text, by_spelling, false);
    return at < names->count && text_equal(names->list[at].text, text) ? &names->list[at] : NULL;
}

const Name* names_match(const Names* names, const char* text)
{
    const Name* exact = names_find(names, text);
    if (exact)
        return exact;
    const uint32_t first = rank(names, text, text_order, false);
    const uint32_t end = rank(names, text, text_order, true);
    return first < end && text_equal(names->list[first].text, names->list[end - 1].text)
               ? &names->list[first]
               : NULL;
}
