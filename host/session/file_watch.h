/* Notices that a file has been saved.
 *
 * It looks at whatever the path leads to now, so it needs no help with editors that rename a new
 * file over the old, with links, or with file systems that send no notices. */
#ifndef BASIN_SESSION_FILE_WATCH_H
#define BASIN_SESSION_FILE_WATCH_H

#include <stdbool.h>
#include <sys/stat.h>

typedef struct FileWatch {
    struct stat known, seen;
    double seen_s; /* since when it has looked like `seen` */
} FileWatch;

/* Takes the file as it is for known. Call it just before reading the file. */
void file_watch_mark(FileWatch* watch, const char* path);

/* Whether it differs from what is known, and has been left alone for a moment. */
bool file_watch_changed(FileWatch* watch, const char* path);

#endif
