/* Lines from a terminal, a pipe or a file, without ever waiting for one. */
#ifndef BASIN_CONTROL_LINES_H
#define BASIN_CONTROL_LINES_H

#include "util/log.h"

#include <stdbool.h>
#include <stddef.h>

enum { LINES_LONGEST = 8191 };

/* Start with {.fd = ...}. */
typedef struct Lines {
    int fd; /* -1 once it has ended */
    size_t held, taken;
    bool skipping; /* the rest of a line that is too long */
    char bytes[LINES_LONGEST + 2];
} Lines;

/* What to poll, or -1. A job in the background must leave its terminal alone, or be stopped. */
int lines_fd(const Lines* lines);

/* The next whole line, valid until the next call; or NULL. Says why if it leaves one out. */
const char* lines_next(Lines* lines, const Log* log);

#endif
