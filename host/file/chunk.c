#include "file/chunk.h"

bool chunk_read_next(ByteReader* reader, Chunk* chunk, bool big)
{
    const uint64_t at = chunk->offset + chunk->size + chunk->size % 2;
    *chunk = (Chunk){.offset = at + sizeof chunk->head};
    if (byte_reader_read(reader, at, chunk->head, sizeof chunk->head) != sizeof chunk->head)
        return false;
    chunk->size = bytes_number_at(chunk->head + 4, 4, big);
    byte_reader_read(reader, chunk->offset, chunk->body, sizeof chunk->body);
    return true;
}

long chunk_begin(FILE* stream, const char* name)
{
    fwrite(name, 1, 4, stream);
    bytes_put_number(stream, 0, 4, false);
    return ftell(stream);
}

void chunk_end(FILE* stream, long begun, bool big)
{
    const long end = ftell(stream);
    fseek(stream, begun - 4, SEEK_SET);
    bytes_put_number(stream, (uint64_t)(end - begun), 4, big);
    fseek(stream, end, SEEK_SET);
    if ((end - begun) % 2)
        fputc(0, stream);
}
