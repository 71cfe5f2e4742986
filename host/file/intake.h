/* The bytes of an input, by their offset, whether they lie in a file or come down a pipe. */
#ifndef BASIN_FILE_INTAKE_H
#define BASIN_FILE_INTAKE_H

#include "util/error.h"

#include <stddef.h>

typedef struct Intake {
    int fd;
    const char* path;
    bool seekable;
    uint64_t size; /* if seekable */
    int failure;   /* the first errno, which intake_check() reports */

    /* Of a pipe: the `held` bytes from the offset `start` on. */
    unsigned char* window;
    uint64_t start;
    size_t held, capacity;
    bool ended;
} Intake;

/* `-` is standard input. `path` must outlive the intake. Call intake_close() whatever the result.
 */
bool intake_open(Intake* intake, const char* path, Error* error);
void intake_close(Intake* intake);

/* Gives how many bytes there were. A pipe can be read up to 64 MiB past what was forgotten. */
size_t intake_read(Intake* intake, uint64_t offset, void* bytes, size_t size);

/* Promises that nothing before this offset will be read again. */
void intake_forget(Intake* intake, uint64_t offset);

/* Makes it seekable, by copying a pipe to a file without a name. Nothing may be forgotten yet. */
bool intake_spool(Intake* intake, Error* error);

bool intake_check(const Intake* intake, Error* error);

#endif
