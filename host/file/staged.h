/* A file that appears whole or not at all. It has no name until the end, so that not even a killed
 * process leaves anything behind; where the file system cannot do that, it has a hidden one. A
 * device or a pipe is written directly. */
#ifndef BASIN_FILE_STAGED_H
#define BASIN_FILE_STAGED_H

#include "util/error.h"

#include <limits.h>
#include <pthread.h>
#include <sys/types.h>

typedef struct Staged {
    int fd;
    const char* path;         /* as the user gave it */
    char target[PATH_MAX];    /* with links followed */
    char temporary[PATH_MAX]; /* the hidden name, or "" */
    bool pending;             /* it has yet to get its name */
    pthread_t flusher;
    bool flushing;   /* `flusher` has not been joined */
    int flush_errno; /* of the first flush that failed: the system reports it only once */
    off_t flushed;   /* bytes */
} Staged;

/* `path` must outlive the Staged. Call staged_close() whatever the result. */
bool staged_open(Staged* staged, const char* path, Error* error);

/* Standard output, written directly. */
bool staged_open_standard(Staged* staged, Error* error);

/* Has a thread take what has piled up to the disk, so that staged_commit() has little to wait for.
   From then on the Staged must not move. */
void staged_flush_ahead(Staged* staged);

/* Gives the file its name. It stays open. */
bool staged_commit(Staged* staged, Error* error);

/* Removes the file, unless it was committed. */
void staged_close(Staged* staged);

/* Whether both paths lead to one file that exists. */
bool same_file(const char* a, const char* b);

#endif
