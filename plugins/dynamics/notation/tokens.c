#include "tokens.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define BLANKS " \t\r"
#define DIGITS "0123456789"

enum { QUOTED = 60 /* the most bytes of a statement that a message repeats */ };

/* No plain form is more than twice as long. The host offers the text again with plain dashes and
   quotes, if it is refused. */
static const char* const printed[][2] = {
    {"\u00b2", "^2"}, {"\u00b3", "^3"},   {"\u2074", "^4"},   {"\u2080", "0"},  {"\u2081", "1"},
    {"\u2082", "2"},  {"\u2083", "3"},    {"\u2084", "4"},    {"\u2085", "5"},  {"\u2086", "6"},
    {"\u2087", "7"},  {"\u2088", "8"},    {"\u2089", "9"},    {"\u1e8b", "x'"}, {"\u1e8f", "y'"},
    {"\u017c", "z'"}, {"\u1e8d", "x''"},  {"\u00ff", "y''"},  {"\u0307", "'"},  {"\u0308", "''"},
    {"\u2033", "''"}, {"\u2202", "d"},    {"\u2208", " in "}, {"\u22c5", "*"},  {"\u2219", "*"},
    {"\u00b7", "*"},  {"\u03c0", " pi "}, {"\u200b", ""},     {"\u200e", ""},   {"\u200f", ""},
    {"\u2060", ""},   {"\ufeff", ""},     {"**", "^"},        {":=", "="},
};

static bool starts(const char* text, const char* start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static bool continues_character(char c)
{
    return (c & 0xc0) == 0x80;
}

/* Between two digits, a raised dot is a decimal point to some and a product to others. */
static void make_plain(const char* text, char* plain)
{
    for (const char* at = text; *at;) {
        uint32_t i = 0;
        while (i < BASIN_COUNT(printed) && !starts(at, printed[i][0]))
            i++;
        if (*at == '#') {
            at += strcspn(at, "\n");
        } else if (i == BASIN_COUNT(printed) ||
                   (starts(at, "\u00b7") && at > text && is_digit(at[-1]) && is_digit(at[2]))) {
            *plain++ = *at++;
        } else {
            plain = stpcpy(plain, printed[i][1]);
            at += strlen(printed[i][0]);
        }
    }
}

/* In UTF-8. Pi has been replaced. */
static bool is_greek(const char* text)
{
    const unsigned code = (text[0] & 0xe0) == 0xc0 && continues_character(text[1])
                              ? (unsigned)(text[0] & 0x1f) << 6 | (unsigned)(text[1] & 0x3f)
                              : 0;
    return (code >= 0x391 && code <= 0x3a9) || (code >= 0x3b1 && code <= 0x3c9 && code != 0x3c0) ||
           code == 0xb5 || code == 0x3d1 || code == 0x3d5 || code == 0x3f5;
}

size_t name_length(const char* text)
{
    for (size_t length = 0;;) {
        const int lower = text[length] | 0x20;
        if ((lower >= 'a' && lower <= 'z') || text[length] == '_' ||
            (length && is_digit(text[length])))
            length++;
        else if (is_greek(text + length))
            length += 2;
        else
            return length;
    }
}

static size_t number_length(const char* text)
{
    if (!is_digit(text[text[0] == '.']))
        return 0;
    const char* at = text + strspn(text, DIGITS);
    if (*at == '.')
        at += 1 + strspn(at + 1, DIGITS);
    if (*at == 'e' || *at == 'E') {
        const char* digits = at + 1 + (at[1] == '-' || at[1] == '+');
        at = is_digit(*digits) ? digits + strspn(digits, DIGITS) : at;
    }
    return (size_t)(at - text);
}

static size_t sign_length(const char* text)
{
    if ((strchr("<>=!+-", text[0]) && text[1] == '=') || starts(text, "->"))
        return 2;
    size_t length = 1;
    while (continues_character(text[length]))
        length++;
    return length;
}

static bool skip(const char** at, const char* text)
{
    const char* next = *at + strspn(*at, BLANKS);
    if (starts(next, text))
        *at = next + strlen(text);
    return starts(next, text);
}

static uint32_t take_order(const char** at)
{
    const char* digit = *at + (**at == '^');
    if (!is_digit(*digit))
        return 1;
    *at = digit + 1;
    return (uint32_t)(*digit - '0');
}

static bool take_dt(const char** at, uint32_t order)
{
    return skip(at, "/") && skip(at, "d") && skip(at, "t") && take_order(at) == order &&
           !name_length(*at);
}

typedef struct Span {
    const char *start, *end; /* of the token's text */
    const char* next;
} Span;

static bool take_variable(const char** at, Span* span)
{
    const bool bracketed = skip(at, "(");
    span->start = *at + strspn(*at, BLANKS);
    *at = span->end = span->start + name_length(span->start);
    skip(at, "(t)");
    return span->end > span->start && (!bracketed || skip(at, ")"));
}

/* dx/dt, d^2x/dt^2, d(x)/dt, dx(t)/dt and d/dt x. Gives the order, or 0. */
static uint32_t take_leibniz(const char* at, Span* span)
{
    if (!skip(&at, "d"))
        return 0;
    const uint32_t order = take_order(&at);
    const char* other = at;
    if (take_variable(&at, span) && take_dt(&at, order))
        span->next = at;
    else if (take_dt(&other, order) && take_variable(&other, span))
        span->next = other;
    else
        return 0;
    return order;
}

static Span take_token(const char* at, Token* token)
{
    Span span;
    token->kind = TOKEN_NAME;
    token->order = take_leibniz(at, &span);
    if (token->order)
        return span;
    size_t length = name_length(at);
    const char* next = at + length;
    while (length && skip(&next, "'"))
        token->order++;
    if (!length) {
        token->kind = number_length(at) ? TOKEN_NUMBER : TOKEN_SIGN;
        length = number_length(at) ? number_length(at) : sign_length(at);
        next = at + length;
    }
    return (Span){at, at + length, next};
}

/* A comma between two digits may be meant as a point, and is left for the parser to refuse. */
static size_t statement_length(const char* text)
{
    int depth = 0;
    const char* at = text;
    for (; *at && !strchr(";\n", *at); at++) {
        depth += (strchr("([", *at) != NULL) - (strchr(")]", *at) != NULL);
        if (*at == ',' && depth <= 0 && !(is_digit(at[1]) && at > text && is_digit(at[-1])))
            break;
    }
    return (size_t)(at - text);
}

static bool read_statement(Store* store, const char* text, Statement* statement)
{
    const size_t length = strlen(text);
    Token* token = store_new(store, length + 1, sizeof *token);
    char* texts = store_new(store, 2 * length + 1, 1);
    if (!token || !texts)
        return false;
    statement->text = text;
    statement->tokens = token;
    for (const char* at = text;; token++) {
        token->spaced = strspn(at, BLANKS) > 0;
        token->at = at += strspn(at, BLANKS);
        token->text = texts;
        if (!*at)
            return true;
        const Span span = take_token(at, token);
        texts = (char*)mempcpy(texts, span.start, (size_t)(span.end - span.start)) + 1;
        if (span.end - span.start > MAX_NAME && token->kind == TOKEN_NAME)
            return statement_fail(store, statement, token, "the name is too long");
        at = span.next;
    }
}

bool tokens_read(Store* store, const char* text, Statement* statements, uint32_t* count)
{
    *count = 0;
    if (strlen(text) > MAX_TEXT)
        return store_fail(store, "equations", "the equations are too long: the limit is %d bytes",
                          MAX_TEXT);
    char* rest = store_new(store, 2 * strlen(text) + 2, 1);
    if (!rest)
        return false;
    make_plain(text, rest);
    while (*(rest += strspn(rest, BLANKS ";,\n"))) {
        if (*count == MAX_STATEMENTS)
            return store_fail(store, "equations",
                              "there can be at most %d equations and definitions", MAX_STATEMENTS);
        const size_t length = statement_length(rest);
        rest[length] = '\0';
        statements[*count].number = *count + 1;
        if (!read_statement(store, rest, &statements[(*count)++]))
            return false;
        rest += length + 1;
    }
    return true;
}

bool token_is(const Token* token, const char* text)
{
    return !token->order && strcmp(token->text, text) == 0;
}

bool statement_fail(Store* store, const Statement* statement, const Token* token,
                    const char* format, ...)
{
    char cause[400];
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);
    int quoted = (int)strnlen(statement->text, QUOTED), column = 1;
    while (quoted && continues_character(statement->text[quoted]))
        quoted--;
    for (const char* at = statement->text; at < token->at; at++)
        column += !continues_character(*at);
    return store_fail(store, "equations", "equation %u (%.*s%s), column %d: %s", statement->number,
                      quoted, statement->text, statement->text[quoted] ? "..." : "", column, cause);
}
