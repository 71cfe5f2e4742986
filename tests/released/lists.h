/* Reads the lists of this folder, for the test_released*.c programs. Memory is lasting(). */
#ifndef BASIN_TESTS_RELEASED_LISTS_H
#define BASIN_TESTS_RELEASED_LISTS_H

#include "../support/shell.h"

#include <glob.h>

#define RELEASED SOURCE_DIR "/tests/released"

static inline bool is(const char* a, const char* b)
{
    return a && b && strcmp(a, b) == 0;
}

/* The words of `line`, which is cut up for them, and then NULL. */
static inline const char** split(char* line)
{
    const char** words = lasting(strlen(line) + 1, sizeof *words);
    for (size_t i = 0; (words[i] = strtok_r(i ? NULL : line, " \n", &line));)
        i++;
    return words;
}

/* The files below this folder that match, and then NULL. There is at least one. */
static inline const char** released_files(const char* pattern)
{
    glob_t found;
    if (glob(text(RELEASED "/%s", pattern), GLOB_BRACE, NULL, &found) != 0)
        check_failed(__FILE__, __LINE__, "nothing was released as %s", pattern);
    const char** paths = lasting(found.gl_pathc + 1, sizeof *paths);
    for (size_t i = 0; i < found.gl_pathc; i++)
        paths[i] = text("%s", found.gl_pathv[i]);
    globfree(&found);
    return paths;
}

/* A line, and the indented lines below it. */
typedef struct Record {
    const char *file, *head;
    const char** lines;
    size_t count;
    struct Record* next;
} Record;

/* Those of all files that match. There is at least one. */
static inline const Record* records(const char* pattern)
{
    Record *first = NULL, *last = NULL;
    for (const char** path = released_files(pattern); *path; path++) {
        char* rest = text("%s", read_file(*path, NULL));
        const char** lines = lasting(line_count(rest) + 1, sizeof *lines);
        for (const char* line; (line = strsep(&rest, "\n")) && line[0];) {
            if (line[0] == ' ') {
                require(last);
                *lines++ = line + strspn(line, " ");
                last->count++;
            } else {
                last = *(last ? &last->next : &first) = lasting(1, sizeof *last);
                *last = (Record){*path, line, lines};
            }
        }
    }
    require(first);
    return first;
}

/* ---- Items of `basin info --json`, written as `inputs {"name": "in", ...}` ---- */

typedef enum Facts { NAME_ONLY, ALL_FACTS } Facts;

/* The latest item: its part, and its index there in the release and now. */
typedef struct Cursor {
    const char* part;
    size_t then, now;
} Cursor;

/* A setting may gain choices. */
static inline bool has_words(const json_t* now, const json_t* then)
{
    bool all = json_is_string(now);
    for (char* rest = text("%s", json_string_value(then)); all && rest;)
        all = strstr(text("|%s|", json_string_value(now)), text("|%s|", strsep(&rest, "|")));
    return all;
}

/* Fails unless `info` has the item, somewhere after the one that was before it. */
static inline void check_item(const char* target, const json_t* info, const char* line, Facts facts,
                              Cursor* cursor)
{
    const char* part = text("%.*s", (int)strcspn(line, " "), line);
    *cursor = is(part, cursor->part) ? (Cursor){part, cursor->then + 1, cursor->now + 1}
                                     : (Cursor){part, 0, 0};
    json_t *then = json_loads(line + strlen(part), 0, NULL), *value = NULL;
    const json_t* now = NULL;
    while ((now = json_array_get(item(info, part), cursor->now)) &&
           !json_equal(item(now, "name"), item(then, "name")))
        cursor->now++;
    if (!now)
        check_failed(__FILE__, __LINE__, "%s: gone or out of order: %s", target, line);
    const char* key = NULL;
    json_object_foreach(then, key, value)
    {
        const json_t* fact = json_object_get(now, key);
        if (facts == ALL_FACTS &&
            !(is(key, "words") ? has_words(fact, value) : json_equal(fact, value)))
            check_failed(__FILE__, __LINE__, "%s: another %s than in %s", target, key, line);
    }
    json_decref(then);
}

#endif
