/* Follows just enough of YAML to tell comments, values and what lies between them apart. */
#include "patch/normalize.h"

#include "patch/encoding.h"
#include "util/text.h"
#include "util/typeset.h"

enum {
    MAX_DIRECTIVES = 64, /* libyaml compares each with all before it */
    END_OF_DOS_FILE = 0x1a,
    NARROW_TAB = 4,
    WIDE_TAB = 8,
};

typedef enum Within {
    NOTHING,
    PLAIN,
    QUOTES,
    BLOCK, /* the lines after | or > */
} Within;

typedef struct Scan {
    const char *origin, *text, *at;
    char* out;
    Error* error;
    Within within;
    char quote;
    const char* closing;  /* the typographic quote that ends the value */
    const char* searched; /* for such a quote up to here, so that no stretch is searched twice */
    const char* token;    /* the start of the latest one */
    bool is_value;        /* it comes after a key */
    bool prose;           /* and that key is `about` or `unit` */
    uint32_t brackets, directives;
    const char* indent; /* of the latest line that has a part in the structure */
    size_t indent_length, block_indent;
    size_t tab_width; /* 1, unless tabs are mixed with spaces */
    bool mixed;
    uint32_t* widened; /* of this line */
} Scan;

static bool ends_line(const char* at)
{
    return !*at || text_break_length(at);
}

static bool is_blank(const char* at)
{
    return *at == ' ' || *at == '\t' || *at == '\f' || typeset_is(at, " ");
}

static bool is_gap(const char* at)
{
    return ends_line(at) || is_blank(at);
}

static const char* past_blanks(const char* at)
{
    while (is_blank(at))
        at += text_step(at);
    return at;
}

static Place here(const Scan* s)
{
    return encoding_place(s->origin, s->text, s->at);
}

static void put(Scan* s, char plain)
{
    *s->out++ = plain;
    s->at += text_step(s->at);
}

static void copy(Scan* s, size_t length)
{
    s->out = mempcpy(s->out, s->at, length);
    s->at += length;
}

static bool keep(Scan* s)
{
    const unsigned code = text_character(s->at);
    if (!text_character_length(s->at))
        return FAIL_AT(s->error, here(s),
                       "the byte 0x%02X is not UTF-8, and what it means depends on the code page; "
                       "save the file as UTF-8",
                       (unsigned char)*s->at);
    if ((code < ' ' && code != '\t') || (code >= 0x7f && code < 0xa0) || (code | 1) == 0xffff)
        return FAIL_AT(s->error, here(s), "a patch must be text, and here is the control code %u",
                       code);
    copy(s, text_step(s->at));
    return true;
}

static void skip_comment(Scan* s)
{
    while (!ends_line(s->at))
        if (*s->at >= ' ' && *s->at <= '~' && *s->at != '`')
            copy(s, 1);
        else
            put(s, '#');
}

/* The quote that closes the typographic one at the start, if the two hold a whole value. */
static const char* find_closing(Scan* s, const char* kind, char* quote)
{
    if (s->at < s->searched)
        return NULL;
    bool has_single = false, needs_single = false;
    for (const char* at = s->at + text_step(s->at); !ends_line(at); at += text_step(at)) {
        s->searched = at;
        if (typeset_is(at, kind) || *at == *kind) {
            const char* next = past_blanks(at + text_step(at));
            *quote = needs_single ? '\'' : '"';
            if (ends_line(next) || strchr(s->brackets ? "#:,]}" : s->is_value ? "#" : "#:", *next))
                return has_single && needs_single ? NULL : at;
            if (*kind == '"' || *next != '=') /* else it is the prime of x' = */
                return NULL;
        }
        has_single |= *at == '\'';
        needs_single |= *at == '"' || *at == '\\';
    }
    return NULL;
}

static bool open_quotes(Scan* s)
{
    s->quote = *s->at;
    s->closing = NULL;
    if (s->quote != '"' && s->quote != '\'') {
        const char* kind = typeset_sign(s->at);
        if (!kind || !strchr("'\"", *kind) || !(s->closing = find_closing(s, kind, &s->quote)))
            return false;
    }
    put(s, s->quote);
    s->within = QUOTES;
    return true;
}

static bool scan_quoted(Scan* s)
{
    const bool escapes = s->quote == '"' ? *s->at == '\\' : *s->at == '\'' && s->at[1] == '\'';
    if (s->closing ? s->at == s->closing : !escapes && *s->at == s->quote) {
        put(s, s->quote);
        s->within = NOTHING;
        return true;
    }
    if (escapes)
        copy(s, 1);
    return ends_line(s->at) || keep(s);
}

static bool is_key(const char* token, const char* key)
{
    size_t i = 0;
    while (key[i] && text_lower(token[i]) == key[i])
        i++;
    return !key[i] && !text_name_length(token + i) && !text_is_digit(token[i]);
}

static bool scan_plain(Scan* s)
{
    const char* at = s->at;
    if (is_blank(at)) {
        const char* next = past_blanks(at);
        const bool comment = *next == '#' && (!s->prose || next[-1] == ' ' || next[-1] == '\t');
        const bool last = comment || ends_line(next) || (s->brackets && strchr(",]}", *next)) ||
                          (!s->is_value && *next == ':');
        while (s->at < next && last)
            put(s, ' ');
        copy(s, (size_t)(next - s->at));
        s->within = comment ? NOTHING : PLAIN;
        return true;
    }
    const bool colon = *at == ':' && is_gap(at + 1) && !(s->is_value && typeset_sign(at + 1));
    if (!colon && !(s->brackets && strchr(",[]{}", *at)))
        return keep(s);
    s->within = NOTHING;
    return true;
}

static bool scan_between(Scan* s)
{
    const char c = *s->at;
    if (is_blank(s->at)) {
        put(s, ' ');
    } else if (c == '#') {
        skip_comment(s);
    } else if (c == ':' && (s->brackets || is_gap(s->at + 1))) {
        s->is_value = true;
        s->prose = is_key(s->token, "about") || is_key(s->token, "unit");
        put(s, c);
    } else if (strchr(",[]{}", c)) {
        s->brackets += c == '[' || c == '{';
        s->brackets -= s->brackets && (c == ']' || c == '}');
        s->is_value = s->prose = false;
        put(s, c);
    } else if ((c == '-' || (!s->is_value && !s->brackets && typeset_is(s->at, "-"))) &&
               is_gap(s->at + text_step(s->at))) {
        put(s, '-');
    } else if (strchr("&*!|>", c)) {
        s->within = c == '|' || c == '>' ? BLOCK : NOTHING;
        s->block_indent = 0;
        while (!is_gap(s->at) && !(s->brackets && strchr(",[]{}", *s->at)))
            if (!keep(s))
                return false;
    } else {
        s->token = s->at;
        s->within = PLAIN;
        return open_quotes(s) || keep(s);
    }
    return true;
}

static size_t width_of(const char* indent, size_t tab_width)
{
    size_t width = 0;
    for (; is_blank(indent); indent += text_step(indent))
        width += *indent == '\t' ? tab_width - width % tab_width : 1;
    return width;
}

static int compare_indents(const Scan* s, size_t tab_width)
{
    const size_t now = width_of(s->at, tab_width), before = width_of(s->indent, tab_width);
    return (now > before) - (now < before);
}

/* The width that a tab is given must make no difference to what belongs under what. */
static bool check_indent(Scan* s)
{
    if (compare_indents(s, s->tab_width) == compare_indents(s, WIDE_TAB))
        return true;
    s->mixed = true;
    return FAIL_AT(s->error, here(s),
                   "this line and line %u mix tabs and spaces, so it is not clear which is "
                   "indented further; indent with spaces, not tabs",
                   encoding_place(s->origin, s->text, s->indent).line);
}

static void put_indent(Scan* s, size_t most)
{
    for (size_t width = 0; width < most && is_blank(s->at); width++) {
        for (; *s->at == '\t' && (width + 1) % s->tab_width; width++) {
            *s->out++ = ' ';
            ++*s->widened;
        }
        put(s, ' ');
    }
}

static bool scan_indent(Scan* s)
{
    const char* first = past_blanks(s->at);
    const size_t spaces = strspn(s->at, " ");
    const size_t length = width_of(s->at, s->tab_width);
    const bool inside = length > s->indent_length, empty = ends_line(first);
    if (s->within == BLOCK && (inside || empty)) {
        if (!s->block_indent && !empty)
            s->block_indent = spaces > s->indent_length ? spaces : length;
        if (!s->block_indent) /* libyaml would take these blanks for the indent */
            s->at = first;
        put_indent(s, s->block_indent);
        while (!ends_line(s->at))
            if (!keep(s))
                return false;
        return true;
    }
    if (*first == '#' || s->within == BLOCK)
        s->within = NOTHING;
    const bool fence = (!inside || s->within != PLAIN) && strncmp(first, "```", 3) == 0;
    const bool continues = s->within == PLAIN && spaces > s->indent_length;
    if (!s->brackets && !empty && *first != '#' && !fence && !continues) {
        if (!check_indent(s))
            return false;
        if (s->within != PLAIN || !inside) {
            s->within = NOTHING;
            s->is_value = s->prose = false;
            s->indent = s->at;
            s->indent_length = length;
        }
    }
    if (*s->at == '%' && ++s->directives > MAX_DIRECTIVES)
        return FAIL_AT(s->error, here(s), "more than %d YAML directives", MAX_DIRECTIVES);
    if (!length && strncmp(first, "---", 3) == 0 && is_gap(first + 3))
        copy(s, 3);
    put_indent(s, length);
    if (fence) {
        s->within = NOTHING;
        skip_comment(s);
    }
    return true;
}

static bool scan_line(Scan* s)
{
    bool ok = s->within == QUOTES || scan_indent(s);
    while (ok && !ends_line(s->at))
        ok = s->within == QUOTES  ? scan_quoted(s)
             : s->within == PLAIN ? scan_plain(s)
                                  : scan_between(s);
    copy(s, text_break_length(s->at));
    s->widened += s->tab_width > 1;
    return ok;
}

static bool is_dropped(const char* at)
{
    return typeset_is(at, "") || (*at == END_OF_DOS_FILE && !at[1]);
}

static char* drop_unseen(Normalized* normalized, Arena* arena, const char* text)
{
    size_t count = 0;
    for (const char* at = text; *at; at++)
        count += is_dropped(at);
    Place *gaps = ARENA_NEW(arena, Place, count), place = {NULL, 1, 1};
    char *seen = ARENA_NEW(arena, char, strlen(text) + 1), *end = seen;
    if (!gaps || !seen)
        return NULL;
    for (size_t length = 0; *text; text += length) {
        const size_t line_end = text_break_length(text);
        length = line_end ? line_end : text_step(text);
        if (is_dropped(text)) {
            gaps[normalized->gap_count++] = place;
            continue;
        }
        end = mempcpy(end, text, length);
        place.line += line_end > 0;
        place.column = line_end ? 1 : place.column + 1;
    }
    normalized->gaps = gaps;
    return seen;
}

static bool scan(Scan* s)
{
    while (*s->at)
        if (!scan_line(s))
            return false;
    return true;
}

bool normalize_text(Normalized* normalized, Arena* arena, const char* origin, const char* text,
                    Error* error)
{
    const size_t size = strlen(text) + 2; /* and no more lines than that */
    char* out = ARENA_NEW(arena, char, NARROW_TAB* size);
    *normalized = (Normalized){.text = out, .widened = ARENA_NEW(arena, uint32_t, size)};
    const char* seen = drop_unseen(normalized, arena, encoding_start(text));
    if (!out || !seen || !normalized->widened)
        return FAIL_MEMORY(error);
    const Scan start = {.origin = origin,
                        .text = seen,
                        .at = seen,
                        .searched = seen,
                        .out = out,
                        .error = error,
                        .token = "",
                        .indent = "",
                        .tab_width = 1,
                        .widened = normalized->widened};
    Scan s = start;
    if (scan(&s))
        return true;
    if (!s.mixed)
        return false;
    s = start;
    s.tab_width = NARROW_TAB;
    return scan(&s);
}

static size_t gaps_up_to(const Normalized* normalized, uint32_t line, uint32_t column)
{
    size_t low = 0;
    for (size_t high = normalized->gap_count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        const Place gap = normalized->gaps[middle];
        if (gap.line < line || (gap.line == line && gap.column <= column))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

Place normalized_place(const Normalized* normalized, Place place)
{
    const uint32_t widened = normalized->widened[place.line - 1];
    place.column = place.column > widened ? place.column - widened : 1;
    place.column += (uint32_t)(gaps_up_to(normalized, place.line, place.column) -
                               gaps_up_to(normalized, place.line, 0));
    return place;
}
