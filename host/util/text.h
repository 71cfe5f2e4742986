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

/* Like strcmp(), with no regard to letter case. */
int text_order(const char* a, const char* b);

static inline bool text_alike(const char* a, const char* b)
{
    return text_order(a, b) == 0;
}

/* In either letter case. */
bool text_ends_with(const char* text, const char* ending);

/* The length of the name at the start: Latin or Greek letters, digits and _, not starting with a
 * digit. */
size_t text_name_length(const char* text);
bool text_is_name(const char* text);

/* Reads the decimal number without a sign at the start, and gives its length, or 0 if none. */
size_t text_read_number(const char* text, double* value);

typedef struct NumberText {
    char text[32];
} NumberText;

/* The fewest digits that read back as this very number. */
NumberText text_of_number(double value);

/* [audio] The shortest decimal that rounds to this float: 0.3 for 0.3f. */
double text_number_meant(float value);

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

/* That length, where a byte that is not valid counts as a character. */
size_t text_step(const char* text);

/* The code of that character, or 0 if it is not valid. */
unsigned text_character(const char* text);

/* Writes it in UTF-8, without a 0 after it, and gives its length. */
size_t text_put_character(char* text, unsigned code);

/* The length of the line end at the start, of any kind that libyaml knows, or 0. */
size_t text_break_length(const char* text);

/* Whether the comma at `at` in `text` stands between a whole number and a digit, as in 0,5. */
bool text_is_decimal_comma(const char* text, const char* at);

#endif
