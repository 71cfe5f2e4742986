/* The chunks of a WAV or AIFF file: four letters, a size, and a body that is padded to an even one.
 */
#ifndef BASIN_FILE_CHUNK_H
#define BASIN_FILE_CHUNK_H

#include "file/byte_reader.h"
#include "util/bytes.h"

enum { CHUNK_FIRST = 12, CHUNK_MOST = 1000 /* that are looked at in a file */ };

typedef struct Chunk {
    unsigned char head[8], body[40]; /* zero past the end of the input */
    uint64_t offset, size;           /* of the body */
} Chunk;

/* Start with {.offset = CHUNK_FIRST}. */
bool chunk_read_next(ByteReader* reader, Chunk* chunk, bool big);

static inline bool chunk_is(const Chunk* chunk, const char* name)
{
    return memcmp(chunk->head, name, 4) == 0;
}

/* Around the writing of a body, to a stream in memory. */
long chunk_begin(FILE* stream, const char* name);
void chunk_end(FILE* stream, long begun, bool big);

#endif
