#include "util/typeset.h"

#include "util/text.h"

/* In rising order. The raised dot is left out, as it is a decimal point to some and a product to
   others. So is the soft hyphen, which some programs show and others hide. */
static const struct {
    unsigned first, last;
    const char* plain;
} signs[] = {
    {0x00a0, 0x00a0, " "},  {0x00ab, 0x00ab, "\""}, {0x00b4, 0x00b4, "'"},  {0x00bb, 0x00bb, "\""},
    {0x00d7, 0x00d7, "*"},  {0x00f7, 0x00f7, "/"},  {0x03c0, 0x03c0, "pi"}, {0x2000, 0x200a, " "},
    {0x200b, 0x200b, ""},   {0x200e, 0x200f, ""},   {0x2010, 0x2014, "-"},  {0x2018, 0x201b, "'"},
    {0x201c, 0x201f, "\""}, {0x202f, 0x202f, " "},  {0x2032, 0x2032, "'"},  {0x205f, 0x205f, " "},
    {0x2060, 0x2060, ""},   {0x2212, 0x2212, "-"},  {0x2215, 0x2215, "/"},  {0x2217, 0x2217, "*"},
    {0x2260, 0x2260, "!="}, {0x2264, 0x2264, "<="}, {0x2265, 0x2265, ">="}, {0x3000, 0x3000, " "},
    {0xfeff, 0xfeff, ""},   {0xff0d, 0xff0d, "-"},
};

const char* typeset_sign(const char* text)
{
    const unsigned code = text_character(text);
    for (size_t i = 0; i < sizeof signs / sizeof *signs && code >= signs[i].first; i++)
        if (code <= signs[i].last)
            return signs[i].plain;
    return NULL;
}

bool typeset_is(const char* text, const char* plain)
{
    const char* sign = typeset_sign(text);
    return sign && text_equal(sign, plain);
}

const char* typeset_plain(Arena* arena, const char* text)
{
    const char* at = text;
    while (*at && !typeset_sign(at))
        at++;
    if (!*at)
        return text;
    char *copy = ARENA_NEW(arena, char, strlen(text) + 1), *end = copy;
    for (at = text; copy && *at;) {
        const char* sign = typeset_sign(at);
        end = sign ? stpcpy(end, sign) : mempcpy(end, at, 1);
        at += sign ? text_step(at) : 1;
    }
    return copy;
}

size_t typeset_offset(const char* text, size_t offset)
{
    const char* at = text;
    for (size_t done = 0; *at && done < offset;) {
        const char* sign = typeset_sign(at);
        done += sign ? strlen(sign) : 1;
        at += sign ? text_step(at) : 1;
    }
    return (size_t)(at - text);
}

static bool is_blank(const char* at)
{
    return *at == ' ' || *at == '\t' || *at == '\r' || typeset_is(at, " ") || typeset_is(at, "");
}

char* typeset_trim(char* text)
{
    while (is_blank(text))
        text += text_step(text);
    char* last = text;
    for (char* at = text; *at; at += text_step(at))
        last = is_blank(at) ? last : at;
    if (*last)
        last[text_step(last)] = '\0';
    const char* quote = typeset_is(text, "'") ? "'" : typeset_is(text, "\"") ? "\"" : NULL;
    if (!quote || last == text || !typeset_is(last, quote))
        return text;
    *last = '\0';
    return text + text_step(text);
}
