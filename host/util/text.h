/* Small questions about text. No answer depends on the locale. */
#ifndef BASIN_UTIL_TEXT_H
#define BASIN_UTIL_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>
#include <string.h>

static inline bool text_equal(const char* a, const char* b)
{
    return strcmp(a, b) == 0;
}

static inline int text_lower(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

static inline bool text_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* In either letter case. */
bool text_ends_with(const char* text, const char* ending);

/* The length of the name at the start: letters, digits and _, not starting with a digit. */
size_t text_name_length(const char* text);
bool text_is_name(const char* text);

/* Reads the decimal number without a sign at the start, and gives its length, or 0 if none. */
size_t text_read_number(const char* text, double* value);

typedef struct NumberText {
    char text[32];
} NumberText;

/* The fewest digits that read back as this very number. */
NumberText text_of_number(double value);

/* Text that is printed into memory. Close it even if opening fails. */
typedef struct Memo {
    FILE* stream;
    char* text;
    size_t size;
} Memo;

bool memo_open(Memo* memo);

/* The text, for free(); or NULL if memory ran out. */
char* memo_close(Memo* memo);

/* The length of the UTF-8 character at the start, or 0 if it is not valid. */
size_t text_character_length(const char* text);

#endif
