#include "file/table/lines.h"

#include "patch/encoding.h"

#include <errno.h>
#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Holds a whole line from the present place on, with the byte after its end, if the file has that.
 */
static bool fill(TableLines* lines, Error* mistake)
{
    const uint64_t offset = lines->place.offset, end = lines->start + lines->held;
    const bool has_end = lines->held && lines->held < sizeof lines->bytes;
    if (offset >= lines->start && offset <= end &&
        (has_end || end - offset > TABLE_LONGEST_LINE + 2))
        return true;
    const ssize_t got = pread(lines->fd, lines->bytes, sizeof lines->bytes, (off_t)offset);
    lines->start = offset;
    lines->held = got > 0 ? (size_t)got : 0;
    return got >= 0 || FAIL(mistake, "cannot read '%s': %s", lines->path, strerror(errno));
}

char* table_lines_next(TableLines* lines, Error* mistake)
{
    if (!fill(lines, mistake))
        return NULL;
    const char *from = lines->bytes + (lines->place.offset - lines->start),
               *end = lines->bytes + lines->held;
    const char* at = from;
    if (from == end)
        return NULL;
    while (at < end && *at && *at != '\n' && *at != '\r')
        at++;
    const Place place = {lines->path, ++lines->place.line, 1};
    if (at - from > TABLE_LONGEST_LINE || (at < end && !*at)) {
        error_set(mistake, place,
                  at < end && !*at ? "this is not text, so it is no table"
                                   : "the line is too long");
        return NULL;
    }
    *(char*)mempcpy(lines->line, from, (size_t)(at - from)) = '\0';
    at += at + 1 < end && at[0] == '\r' && at[1] == '\n' ? 2 : at < end;
    lines->place.offset += (uint64_t)(at - from);
    return lines->line + (encoding_start(lines->line) - lines->line);
}

static bool transcode(iconv_t converter, int fd, FILE* out, const char* path, Error* error)
{
    char in[4096], converted[2 * sizeof in];
    off_t offset = 0;
    for (ssize_t got; (got = pread(fd, in, sizeof in, offset)) != 0;) {
        char *from = in, *to = converted;
        size_t left = got > 0 ? (size_t)got : 0, room = sizeof converted;
        iconv(converter, &from, &left, &to, &room);
        if (from == in)
            return got < 0 ? FAIL(error, "cannot read '%s': %s", path, strerror(errno))
                           : FAIL(error, "'%s' has a broken character at byte %lld", path,
                                  (long long)offset);
        offset += from - in;
        fwrite(converted, 1, (size_t)(to - converted), out);
    }
    return (fflush(out) == 0 && !ferror(out)) ||
           FAIL(error, "cannot make a copy of '%s' in UTF-8: %s", path, strerror(errno));
}

int table_lines_open(int fd, const char* path, Error* error)
{
    char head[4];
    const ssize_t got = pread(fd, head, sizeof head, 0);
    const char* encoding = encoding_of(head, got > 0 ? (size_t)got : 0);
    FILE* copy = encoding ? tmpfile() : NULL;
    int own = !encoding ? dup(fd) : copy ? dup(fileno(copy)) : -1;
    if (own < 0)
        (void)FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    if (own >= 0 && encoding) {
        iconv_t converter = iconv_open("UTF-8", encoding);
        const bool known = (intptr_t)converter != -1;
        if (known ? !transcode(converter, fd, copy, path, error)
                  : !FAIL(error, "cannot read %s here", encoding)) {
            close(own);
            own = -1;
        }
        if (known)
            iconv_close(converter);
    }
    if (copy)
        fclose(copy);
    return own;
}
