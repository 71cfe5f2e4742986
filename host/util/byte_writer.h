/* Bytes on their way to a file or a pipe. The first failure is kept, and ends all writing.
 *
 * Codecs and gnuplot let some failed writes pass, so their bytes go through here. */
#ifndef BASIN_UTIL_BYTE_WRITER_H
#define BASIN_UTIL_BYTE_WRITER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start with {.fd = ...}, and `seekable` only for a file that stands at its start. */
typedef struct ByteWriter {
    int fd; /* stays the caller's */
    bool seekable;
    uint64_t at, size;
    int failure; /* an errno */
} ByteWriter;

bool byte_writer_write(ByteWriter* writer, const void* bytes, size_t size);

/* On a pipe it gives false, which is no failure. */
bool byte_writer_seek(ByteWriter* writer, uint64_t offset);

#endif
