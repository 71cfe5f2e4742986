/* A file that appears whole or not at all. It has no name until the end, so that not even a killed
 * process leaves anything behind; where the file system cannot do that, it has a hidden one. A
 * device or a pipe is written directly. */
#ifndef BASIN_UTIL_ATOMIC_FILE_H
#define BASIN_UTIL_ATOMIC_FILE_H

#include "util/error.h"

#include <limits.h>
#include <pthread.h>
#include <sys/types.h>

typedef struct AtomicFile {
    int fd;
    const char* path;         /* as the user gave it */
    char target[PATH_MAX];    /* with links followed */
    char temporary[PATH_MAX]; /* the hidden name, or "" */
    bool pending;             /* it has yet to get its name */
    pthread_t flusher;
    bool flushing;   /* `flusher` has not been joined */
    int flush_errno; /* of the first flush that failed: the system reports it only once */
    off_t flushed;   /* bytes */
} AtomicFile;

/* `path` must outlive the AtomicFile. Call atomic_file_close() whatever the result. */
bool atomic_file_open(AtomicFile* file, const char* path, Error* error);

/* Standard output, written directly. */
bool atomic_file_open_standard(AtomicFile* file, Error* error);

/* Has a thread take what has piled up to the disk, so that atomic_file_commit() has little to wait
   for. From then on the AtomicFile must not move. */
void atomic_file_flush_ahead(AtomicFile* file);

/* Gives the file its name. It stays open. */
bool atomic_file_commit(AtomicFile* file, Error* error);

/* Removes the file, unless it was committed. */
void atomic_file_close(AtomicFile* file);

/* Whether both paths lead to one file that exists. */
bool same_file(const char* a, const char* b);

#endif
