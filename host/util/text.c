#include "util/text.h"

#include <float.h>
#include <locale.h>
#include <math.h>
#include <stdlib.h>

int text_order(const char* a, const char* b)
{
    for (; *a && text_lower(*a) == text_lower(*b); a++)
        b++;
    return text_lower(*a) - text_lower(*b);
}

bool text_ends_with(const char* text, const char* ending)
{
    const size_t length = strlen(text), tail = strlen(ending);
    if (tail > length)
        return false;
    for (size_t i = 0; i < tail; i++)
        if (text_lower(text[length - tail + i]) != text_lower(ending[i]))
            return false;
    return true;
}

/* But for pi, which is a number. The micro sign and the other forms of theta, phi and epsilon too.
 */
static bool is_greek(unsigned code)
{
    return (code >= 0x391 && code <= 0x3a9) || (code >= 0x3b1 && code <= 0x3c9 && code != 0x3c0) ||
           code == 0xb5 || code == 0x3d1 || code == 0x3d5 || code == 0x3f5;
}

size_t text_name_length(const char* text)
{
    for (size_t length = 0;; length += text_step(text + length)) {
        const int c = text_lower(text[length]);
        if (!((c >= 'a' && c <= 'z') || c == '_' || (length && text_is_digit(text[length])) ||
              is_greek(text_character(text + length))))
            return length;
    }
}

bool text_is_name(const char* text)
{
    return text[0] && !text[text_name_length(text)];
}

size_t text_read_number(const char* text, double* value)
{
    if (!text_is_digit(text[text[0] == '.']))
        return 0;
    if (text[0] == '0' && text_lower(text[1]) == 'x') { /* strtod would read hexadecimal */
        *value = 0;
        return 1;
    }
    /* A program that embeds the engine may have chosen a locale with a decimal comma. */
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain)
        return 0;
    char* end = NULL;
    *value = strtod_l(text, &end, plain);
    freelocale(plain);
    return (size_t)(end - text);
}

NumberText text_of_number(double value)
{
    NumberText number;
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(number.text, sizeof number.text, "%.*g", digits, value);
        if (strtod(number.text, NULL) == value)
            break;
    }
    char* comma = strchr(number.text, ',');
    if (comma)
        *comma = '.';
    return number;
}

bool memo_open(Memo* memo)
{
    *memo = (Memo){0};
    memo->stream = open_memstream(&memo->text, &memo->size);
    return memo->stream != NULL;
}

char* memo_close(Memo* memo)
{
    const bool whole = memo->stream && !ferror(memo->stream);
    if (memo->stream && fclose(memo->stream) == 0 && whole)
        return memo->text;
    free(memo->text);
    return NULL;
}

size_t text_character_length(const char* text)
{
    const unsigned char* bytes = (const unsigned char*)text;
    const unsigned lead = bytes[0];
    if (lead < 0x80)
        return 1;
    if (lead < 0xc2 || lead > 0xf4)
        return 0;
    const size_t length = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    /* The second byte's bounds rule out overlong forms, surrogates and what lies past Unicode. */
    const unsigned low = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const unsigned high = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (bytes[1] < low || bytes[1] > high)
        return 0;
    for (size_t i = 2; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    return length;
}

size_t text_step(const char* text)
{
    const size_t length = text_character_length(text);
    return length ? length : 1;
}

unsigned text_character(const char* text)
{
    const size_t length = text_character_length(text);
    if (length < 2)
        return length ? (unsigned char)*text : 0;
    unsigned code = (unsigned char)*text & (0x7fU >> length);
    for (size_t i = 1; i < length; i++)
        code = code << 6 | ((unsigned char)text[i] & 0x3fU);
    return code;
}

size_t text_break_length(const char* text)
{
    const unsigned code = text_character(text);
    if (code == '\r')
        return text[1] == '\n' ? 2 : 1;
    return code == '\n' || code == 0x85 || code == 0x2028 || code == 0x2029 ? text_step(text) : 0;
}

bool text_is_decimal_comma(const char* text, const char* at)
{
    if (*at != ',' || !text_is_digit(at[1]))
        return false;
    const char* start = at;
    while (start > text && text_is_digit(start[-1]))
        start--;
    return start < at && (start == text || (start[-1] != '.' && !text_name_length(start - 1)));
}

double text_number_meant(float value)
{
    /* Powers of ten are exact up to the 22nd, so the quotient is what strtod would give. */
    double scale = 1;
    for (int places = 0; places <= 22; places++) {
        const double decimal = round((double)value * scale) / scale;
        if ((float)decimal == value)
            return decimal;
        scale *= 10;
    }
    return (double)value;
}

size_t text_put_character(char* text, unsigned code)
{
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length; i-- > 1; code >>= 6)
        text[i] = (char)(0x80 | (code & 0x3f));
    text[0] = (char)(length == 1 ? code : 0xff00U >> length | code);
    return length;
}
