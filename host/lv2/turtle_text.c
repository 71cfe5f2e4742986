#include "lv2/turtle_text.h"

#include "lv2/port_map.h"
#include "lv2/recipe.h"
#include "util/text.h"

#include <float.h>
#include <stdlib.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"
#define DIGITS "0123456789"
#define UNRESERVED LETTERS DIGITS "-._~"

/* The scheme and the characters of RFC 3986. */
static bool check_uri(const char* uri, Error* error)
{
    const size_t scheme = strspn(uri, LETTERS) ? strspn(uri, LETTERS DIGITS "+-.") : 0;
    if (!scheme || uri[scheme] != ':' || !uri[scheme + 1])
        return FAIL(error, "the uri '%s' must be absolute, such as urn:yourname:wobble", uri);
    for (const char* at = uri; *at; at++)
        if (*at == '%' ? strspn(at + 1, DIGITS "abcdefABCDEF") < 2
                       : !strchr(UNRESERVED ":/?#[]@!$&'()*+,;=", *at))
            return FAIL(error, "the uri '%s' has a character that must be written as %%%02X", uri,
                        (unsigned char)*at);
    return true;
}

const char* turtle_uri(Arena* arena, const char* wanted, const char* name, Error* error)
{
    const char* uri = wanted ? wanted : "urn:basin:";
    for (; !wanted && uri && *name && strlen(uri) < ADAPTER_URI_BYTES; name++)
        uri = strchr(UNRESERVED, *name) ? arena_format(arena, "%s%c", uri, *name)
                                        : arena_format(arena, "%s%%%02X", uri, (uint8_t)*name);
    if (!uri)
        (void)FAIL_MEMORY(error);
    else if (strlen(uri) >= ADAPTER_URI_BYTES)
        (void)FAIL(error, "the uri may have at most %d characters", ADAPTER_URI_BYTES - 1);
    else if (check_uri(uri, error))
        return uri;
    return NULL;
}

void turtle_put_part(FILE* file, const char* uri, const char* kind, const char* name)
{
    fprintf(file, "<%s%c%s-", uri, strchr(uri, '#') ? '-' : '#', kind);
    for (; *name; name++)
        fprintf(file, strchr(UNRESERVED, *name) ? "%c" : "%%%02X", (uint8_t)*name);
    fputc('>', file);
}

void turtle_quote(FILE* file, const char* text)
{
    fputc('"', file);
    while (*text) {
        const size_t length = text_character_length(text);
        unsigned code = length ? (uint8_t)*text & (length == 1 ? 0x7fU : 0x7fU >> length) : 0xfffd;
        for (size_t i = 1; i < length; i++)
            code = code << 6 | ((uint8_t)text[i] & 0x3fU);
        if (code == '"' || code == '\\')
            fprintf(file, "\\%c", (int)code);
        else if (code >= ' ' && code <= '~')
            fputc((int)code, file);
        else
            fprintf(file, code > 0xffff ? "\\U%08X" : "\\u%04X", code);
        text += length ? length : 1;
    }
    fputc('"', file);
}

void turtle_put_text(FILE* file, const char* start, const char* text)
{
    if (!text || !text[0])
        return;
    fputs(start, file);
    turtle_quote(file, text);
    fputs(" ;\n", file);
}

/* With the fewest digits that give the same float, and never as an integer, which may overflow. */
void turtle_put_number(FILE* file, const char* predicate, double value)
{
    const float exact = value_to_port(value);
    char text[32];
    int digits = FLT_DIG;
    do
        snprintf(text, sizeof text, "%.*g", digits, (double)exact);
    while (strtof(text, NULL) != exact && ++digits <= FLT_DECIMAL_DIG);
    fprintf(file, "\t\t%s %s%s ;\n", predicate, text, strpbrk(text, ".e") ? "" : ".0");
}
