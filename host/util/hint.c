#include "util/hint.h"

#include "util/text.h"

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST = 64 };

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours; letter case costs nothing. */
static size_t edit_distance(const char* a, const char* b)
{
    const size_t rows = strnlen(a, LONGEST), columns = strnlen(b, LONGEST);
    size_t cost[LONGEST + 1][LONGEST + 1];
    for (size_t i = 0; i <= rows; i++)
        for (size_t j = 0; j <= columns; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t change = text_lower(a[i - 1]) != text_lower(b[j - 1]);
            cost[i][j] =
                least(least(cost[i - 1][j], cost[i][j - 1]) + 1, cost[i - 1][j - 1] + change);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = least(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    return cost[rows][columns];
}

Hint hint_for(const char* wrong)
{
    return (Hint){.wrong = wrong, .distance = SIZE_MAX};
}

void hint_offer(Hint* hint, const char* right)
{
    const size_t length = strnlen(hint->wrong, LONGEST + 1);
    size_t distance = edit_distance(hint->wrong, right);
    if (length > 2 && strncmp(right, hint->wrong, length) == 0)
        distance = least(distance, 1); /* cut short, or a node without its output */
    if (distance < hint->distance) {
        hint->distance = distance;
        snprintf(hint->nearest, sizeof hint->nearest, "%s", right);
    }

    const size_t used = strlen(hint->choices), room = sizeof hint->choices - used;
    if (text_ends_with(hint->choices, "..."))
        return;
    snprintf(hint->choices + used, room, "%s%s", used ? ", " : "",
             strlen(right) + sizeof ", , ..." < room ? right : "...");
}

const char* hint_text(Hint* hint)
{
    const size_t length = strlen(hint->wrong);
    if (hint->distance < length && hint->distance <= least((length + 2) / 3, 3))
        snprintf(hint->text, sizeof hint->text, "; did you mean '%s'?", hint->nearest);
    else if (hint->choices[0])
        snprintf(hint->text, sizeof hint->text, " (choose from %s)", hint->choices);
    return hint->text;
}
