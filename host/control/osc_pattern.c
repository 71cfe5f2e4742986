#include "control/osc_pattern.h"

#include <string.h>

/* The places in the address at which the pattern so far can end. */
typedef struct Ends {
    bool at[OSC_LONGEST_ADDRESS + 1];
} Ends;

bool osc_is_pattern(const char* text)
{
    return strpbrk(text, "?*[{") != NULL;
}

static bool is_in_set(char c, const char* set, const char* end)
{
    const bool negated = set < end && *set == '!';
    bool found = false;
    for (set += negated; set < end; set++) {
        const bool range = set + 2 < end && set[1] == '-';
        found |= range ? c >= set[0] && c <= set[2] : c == *set;
        set += range ? 2 : 0;
    }
    return found != negated;
}

static void pass_words(const char* word, const char* end, const char* rest, bool* ends)
{
    for (size_t length = 0; word <= end; word += length + 1) {
        length = strcspn(word, ",}");
        if (strncmp(rest, word, length) == 0)
            ends[length] = true;
    }
}

/* The part of the pattern from `part` to `last`, against `rest` of the address. */
static void pass_part(const char* part, const char* last, const char* rest, bool* ends)
{
    const bool in_name = *rest && *rest != '/';
    if (*part == '{')
        pass_words(part + 1, last, rest, ends);
    else if (*part == '*')
        memset(ends, true, strcspn(rest, "/") + 1);
    else if (*part == '['   ? in_name && is_in_set(*rest, part + 1, last)
             : *part == '?' ? in_name
                            : *part == *rest)
        ends[1] = true;
}

bool osc_pattern_matches(const char* pattern, const char* address)
{
    const size_t length = strlen(address);
    Ends ends = {{true}};
    for (const char* last = NULL; *pattern; pattern = last + 1) {
        last = *pattern == '['   ? strchr(pattern, ']')
               : *pattern == '{' ? strchr(pattern, '}')
                                 : pattern;
        if (!last || length > OSC_LONGEST_ADDRESS || !memchr(ends.at, true, length + 1))
            return false;
        const Ends before = ends;
        ends = (Ends){0};
        for (size_t i = 0; i <= length; i++)
            if (before.at[i])
                pass_part(pattern, last, address + i, ends.at + i);
    }
    return length <= OSC_LONGEST_ADDRESS && ends.at[length];
}
