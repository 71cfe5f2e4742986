/* JSON holds only UTF-8, and a plugin's texts and a file's name may be anything. */
#ifndef BASIN_UTIL_LEGIBLE_H
#define BASIN_UTIL_LEGIBLE_H

#include <jansson.h>
#include <stdlib.h>
#include <string.h>

/* NULL counts as "". In a text that is not UTF-8, each byte beyond ASCII becomes '?'. */
static inline json_t* json_legible(const char* text)
{
    json_t* string = json_string(text ? text : "");
    char* copy = string || !text ? NULL : strdup(text);
    if (!copy)
        return string;
    for (char* c = copy; *c; c++)
        if ((unsigned char)*c > 127)
            *c = '?';
    string = json_string(copy);
    free(copy);
    return string;
}

#endif
