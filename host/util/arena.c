#include "util/arena.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* One allocation a piece, so that the address sanitizer sees each piece's bounds. */
typedef struct ArenaBlock {
    struct ArenaBlock* older;
    max_align_t data[];
} ArenaBlock;

void* arena_array(Arena* arena, size_t count, size_t size)
{
    if (size && count > (SIZE_MAX - sizeof(ArenaBlock)) / size)
        return NULL;
    ArenaBlock* block = calloc(1, sizeof(ArenaBlock) + count * size);
    if (!block)
        return NULL;
    block->older = arena->newest;
    arena->newest = block;
    return block->data;
}

float** arena_rows(Arena* arena, size_t count, size_t frames)
{
    float** rows = ARENA_NEW(arena, float*, count);
    for (size_t i = 0; rows && i < count; i++) {
        rows[i] = ARENA_NEW(arena, float, frames);
        if (!rows[i])
            return NULL;
    }
    return rows;
}

char* arena_text(Arena* arena, const char* text, size_t length)
{
    char* copy = ARENA_NEW(arena, char, length + 1);
    return copy ? memcpy(copy, text, length) : NULL;
}

char* arena_format(Arena* arena, const char* format, ...)
{
    va_list args;
    va_start(args, format);
    char* text = NULL;
    const int length = vasprintf(&text, format, args);
    va_end(args);
    if (length < 0)
        return NULL;
    char* copy = arena_text(arena, text, (size_t)length);
    free(text);
    return copy;
}

void arena_free(const Arena* arena)
{
    for (ArenaBlock* block = arena->newest; block;) {
        ArenaBlock* older = block->older;
        free(block);
        block = older;
    }
}
