/* Memory that is given out piece by piece and freed all at once. A zeroed Arena is empty. */
#ifndef BASIN_UTIL_ARENA_H
#define BASIN_UTIL_ARENA_H

#include <stddef.h>

typedef struct Arena {
    struct ArenaBlock* newest;
} Arena;

/* Each gives NULL when memory runs out, and only then. Memory is zeroed. */
void* arena_array(Arena* arena, size_t count, size_t size);
float** arena_rows(Arena* arena, size_t count, size_t frames);
char* arena_text(Arena* arena, const char* text, size_t length);
char* arena_format(Arena* arena, const char* format, ...) __attribute__((format(printf, 2, 3)));

#define ARENA_NEW(arena, Type, count) ((Type*)arena_array(arena, count, sizeof(Type)))

/* `arena` may itself lie in memory that it gave out. */
void arena_free(const Arena* arena);

#endif
