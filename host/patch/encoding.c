#include "patch/encoding.h"

#include "util/text.h"

#include <errno.h>
#include <iconv.h>

static bool starts(const char* bytes, size_t size, const char* mark, size_t length)
{
    return size >= length && memcmp(bytes, mark, length) == 0;
}

/* Without a mark, YAML goes by the zero bytes of the first character, which is ASCII. */
const char* encoding_of(const char* bytes, size_t size)
{
    if (size < 2)
        return NULL;
    if (starts(bytes, size, "\xff\xfe\0\0", 4) ||
        (bytes[0] && starts(bytes + 1, size - 1, "\0\0\0", 3)))
        return "UTF-32LE";
    if (starts(bytes, size, "\0\0\xfe\xff", 4) ||
        (size > 3 && starts(bytes, size, "\0\0\0", 3) && bytes[3]))
        return "UTF-32BE";
    if (starts(bytes, size, "\xff\xfe", 2) || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    return starts(bytes, size, "\xfe\xff", 2) || (!bytes[0] && bytes[1]) ? "UTF-16BE" : NULL;
}

const char* encoding_start(const char* text)
{
    return text + (text_character(text) == 0xfeff ? text_step(text) : 0);
}

Place encoding_place(const char* origin, const char* text, const char* at)
{
    Place place = {origin, 1, 1};
    for (text = encoding_start(text); text < at;) {
        const size_t line_end = text_break_length(text);
        place.line += line_end > 0;
        place.column = line_end ? 1 : place.column + 1;
        text += line_end ? line_end : text_step(text);
    }
    return place;
}

/* Goes as far as the input is valid, and tells in `whole` whether that was all of it. */
static char* convert(Arena* arena, const char* from, const char* to, const char* bytes,
                     size_t* size, bool* whole, Error* error)
{
    size_t room = 4 * *size;
    char *in = arena_text(arena, bytes, *size), *out = ARENA_NEW(arena, char, room + 1), *end = out;
    if (!in || !out) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    iconv_t converter = iconv_open(to, from);
    if ((intptr_t)converter == -1) {
        (void)FAIL(error, "cannot convert from %s to %s: %s", from, to, strerror(errno));
        return NULL;
    }
    *whole = iconv(converter, &in, size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *size = (size_t)(end - out);
    return out;
}

const char* encoding_read(Arena* arena, const char* origin, const char* bytes, size_t size,
                          Error* error)
{
    const char* encoding = encoding_of(bytes, size);
    bool whole = true;
    const char* text = encoding ? convert(arena, encoding, "UTF-8", bytes, &size, &whole, error)
                                : arena_text(arena, bytes, size);
    if (!text) {
        if (!encoding)
            (void)FAIL_MEMORY(error);
        return NULL;
    }
    const size_t length = strlen(text);
    if (whole && length == size)
        return text;
    const Place place = encoding_place(origin, text, text + length);
    if (length < size)
        error_set(error, place, "a patch must be text, such as UTF-8, and here is a zero byte");
    else
        error_set(error, place, "the file starts as %s, but is cut short or damaged here",
                  encoding);
    return NULL;
}

const char* encoding_write(Arena* arena, const char* encoding, const char* text, size_t* size,
                           Error* error)
{
    *size = strlen(text);
    bool whole = true;
    const char* bytes =
        encoding ? convert(arena, "UTF-8", encoding, text, size, &whole, error) : text;
    return whole || FAIL(error, "a value that was set cannot be written as %s", encoding) ? bytes
                                                                                          : NULL;
}
