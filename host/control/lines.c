#include "control/lines.h"

#include <errno.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { MOST_READS = 16 /* in one call, so that an endless line starves nothing else */ };

int lines_fd(const Lines* lines)
{
    const pid_t foreground = lines->fd >= 0 && isatty(lines->fd) ? tcgetpgrp(lines->fd) : -1;
    return foreground > 0 && foreground != getpgrp() ? -1 : lines->fd;
}

/* Gives whether there is more than before. The end completes a last line. */
static bool fill(Lines* lines)
{
    struct pollfd wanted = {lines_fd(lines), POLLIN, 0};
    if (poll(&wanted, 1, 0) <= 0)
        return false;
    const ssize_t count =
        read(lines->fd, lines->bytes + lines->held, LINES_LONGEST + 1 - lines->held);
    if (count < 0 && (errno == EAGAIN || errno == EINTR))
        return false;
    if (count > 0) {
        lines->held += (size_t)count;
    } else {
        lines->fd = -1;
        lines->bytes[lines->held++] = '\n';
    }
    return true;
}

const char* lines_next(Lines* lines, const Log* log)
{
    for (int reads = 0; reads < MOST_READS;) {
        char* line = lines->bytes + lines->taken;
        char* end = memchr(line, '\n', lines->held - lines->taken);
        if (end) {
            const bool skipped = lines->skipping;
            *end = '\0';
            lines->taken = (size_t)(end + 1 - lines->bytes);
            lines->skipping = false;
            if (!skipped && line + strlen(line) == end)
                return line;
            if (!skipped)
                log_line(log, LOG_MESSAGE, "a line that is not text was ignored");
            continue;
        }
        lines->held -= lines->taken;
        lines->taken = 0;
        memmove(lines->bytes, line, lines->held);
        if (lines->held > LINES_LONGEST) {
            if (!lines->skipping)
                log_line(log, LOG_MESSAGE, "a line of over %d bytes was ignored", LINES_LONGEST);
            lines->skipping = true;
            lines->held = 0;
        }
        reads = fill(lines) ? reads + 1 : MOST_READS;
    }
    return NULL;
}
