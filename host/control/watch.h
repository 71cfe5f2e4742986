/* Notices that a file has been saved.
 *
 * It looks at whatever the path leads to now, so it needs no help with editors that rename a new
 * file over the old, with links, or with file systems that send no notices. */
#ifndef BASIN_CONTROL_WATCH_H
#define BASIN_CONTROL_WATCH_H

#include <stdbool.h>
#include <sys/stat.h>

typedef struct Watch {
    struct stat known, seen;
    double seen_s; /* since when it has looked like `seen` */
} Watch;

/* Takes the file as it is for known. Call it just before reading the file. */
void watch_mark(Watch* watch, const char* path);

/* Whether it differs from what is known, and has been left alone for a moment. */
bool watch_changed(Watch* watch, const char* path);

#endif
