/* Notices that a file has been saved.
 *
 * It looks at whatever the path leads to now, so it needs no help with editors that rename a new
 * file over the old, with links, or with file systems that send no notices. */
#ifndef BASIN_SESSION_FILE_WATCH_H
#define BASIN_SESSION_FILE_WATCH_H

#include "util/arena.h"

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

/* Several files. A zeroed one has none. */
typedef struct FileWatches {
    Arena arena;
    struct WatchedFile* first;
} FileWatches;

/* Marks the file, unless it is there already. NULL if memory runs out. */
FileWatch* file_watches_add(FileWatches* watches, const char* path);
bool file_watches_changed(const FileWatches* watches);
void file_watches_clear(FileWatches* watches);

#endif
