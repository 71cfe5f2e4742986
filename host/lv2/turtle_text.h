/* Text, numbers and URIs as Turtle writes them. Whatever a text holds, it stays text. */
#ifndef BASIN_LV2_TURTLE_TEXT_H
#define BASIN_LV2_TURTLE_TEXT_H

#include "util/arena.h"
#include "util/error.h"

#include <stdio.h>

/* `wanted` if it is a valid URI, or without one urn:basin:NAME. NULL on failure. */
const char* turtle_uri(Arena* arena, const char* wanted, const char* name, Error* error);

/* The URI of a plugin's part, such as a preset. */
void turtle_put_part(FILE* file, const char* uri, const char* kind, const char* name);

/* A string in quotes and in ASCII, which YAML reads as Turtle does. Bytes that are not UTF-8 become
   U+FFFD. */
void turtle_quote(FILE* file, const char* text);

/* Each writes a statement that ends with a semicolon. A text that is NULL or empty writes none. */
void turtle_put_text(FILE* file, const char* start, const char* text);
void turtle_put_number(FILE* file, const char* predicate, double value);

#endif
