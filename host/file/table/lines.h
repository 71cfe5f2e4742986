/* The lines of a table's file, in UTF-8, whatever their ends. Any number can read one file. */
#ifndef BASIN_FILE_TABLE_LINES_H
#define BASIN_FILE_TABLE_LINES_H

#include "util/error.h"

#include <stddef.h>

enum { TABLE_LONGEST_LINE = 1 << 17 };

typedef struct LinePlace {
    uint64_t offset; /* of the next line */
    uint32_t line;   /* the number of the latest */
} LinePlace;

/* Start with the first two. */
typedef struct TableLines {
    int fd;
    const char* path;
    LinePlace place;
    uint64_t start; /* of the bytes that are held */
    size_t held;
    char bytes[2 * TABLE_LONGEST_LINE];
    char line[TABLE_LONGEST_LINE + 1];
} TableLines;

/* The next line, which the caller may change. NULL at the end, or with a message in `mistake`. */
char* table_lines_next(TableLines* lines, Error* mistake);

/* A file of its own in UTF-8, if `fd` is in UTF-16 or UTF-32; or else a duplicate. -1 if it fails.
 */
int table_lines_open(int fd, const char* path, Error* error);

#endif
