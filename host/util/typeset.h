/* The signs that word processors, web pages and PDF files put in the place of plain ones. */
#ifndef BASIN_UTIL_TYPESET_H
#define BASIN_UTIL_TYPESET_H

#include "util/arena.h"

#include <stdbool.h>

/* The ASCII for the UTF-8 character at the start, which is never longer, and "" for one without
   width. NULL if it is not such a sign. */
const char* typeset_sign(const char* text);

/* Whether that is `plain`. */
bool typeset_is(const char* text, const char* plain);

/* `text` itself if it has no such signs, or else a copy in plain ones. NULL if memory runs out. */
const char* typeset_plain(Arena* arena, const char* text);

/* Where in `text` the byte at `offset` of its plain copy came from. */
size_t typeset_offset(const char* text, size_t offset);

/* Takes blanks of any kind off both ends, and then a pair of typographic quotes. */
char* typeset_trim(char* text);

#endif
