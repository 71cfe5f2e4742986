/* The bytes of an input, by their offset, whether they lie in a file or come down a pipe. */
#ifndef BASIN_FILE_BYTE_READER_H
#define BASIN_FILE_BYTE_READER_H

#include "util/error.h"

#include <stddef.h>

typedef struct ByteReader {
    int fd;
    const char* path;
    bool seekable;
    uint64_t size; /* if seekable */
    int failure;   /* the first errno, which byte_reader_check() reports */

    /* Of a pipe: the `held` bytes from the offset `start` on. */
    unsigned char* window;
    uint64_t start;
    size_t held, capacity;
    bool ended;
} ByteReader;

/* `-` is standard input. `path` must outlive the reader. Call byte_reader_close() whatever the
 * result.
 */
bool byte_reader_open(ByteReader* reader, const char* path, Error* error);
void byte_reader_close(ByteReader* reader);

/* Gives how many bytes there were. A pipe can be read up to 64 MiB past what was forgotten. */
size_t byte_reader_read(ByteReader* reader, uint64_t offset, void* bytes, size_t size);

/* Promises that nothing before this offset will be read again. */
void byte_reader_forget(ByteReader* reader, uint64_t offset);

/* Makes it seekable, by copying a pipe to a file without a name. Nothing may be forgotten yet. */
bool byte_reader_spool(ByteReader* reader, Error* error);

bool byte_reader_check(const ByteReader* reader, Error* error);

#endif
