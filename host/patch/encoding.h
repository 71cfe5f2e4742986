/* Between a file's bytes and UTF-8. A legacy code page cannot be told from its bytes, so those pass
 * both ways as they are. So does a byte-order mark, as the character that it is. */
#ifndef BASIN_PATCH_ENCODING_H
#define BASIN_PATCH_ENCODING_H

#include "util/arena.h"
#include "util/error.h"

/* iconv's name for the UTF-16 or UTF-32 that the bytes are in, or NULL for any other encoding. */
const char* encoding_of(const char* bytes, size_t size);

/* Text in `arena` that has no zero byte before its end, or NULL. */
const char* encoding_read(Arena* arena, const char* origin, const char* bytes, size_t size,
                          Error* error);

/* The `size` bytes of `text` in an encoding that encoding_of() gave, or NULL. */
const char* encoding_write(Arena* arena, const char* encoding, const char* text, size_t* size,
                           Error* error);

/* The place of `at` in such a text. Columns count characters from encoding_start(), which is past
   the byte-order mark. */
Place encoding_place(const char* origin, const char* text, const char* at);
const char* encoding_start(const char* text);

#endif
