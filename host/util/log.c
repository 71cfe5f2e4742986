#include "util/log.h"

#include "util/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

void log_line(const Log* log, LogKind kind, const char* format, ...)
{
    char usual[2048];
    va_list args;
    va_start(args, format);
    const int needed = vsnprintf(usual, sizeof usual, format, args);
    va_end(args);
    /* A value that was cut short would pass for another value. */
    char* whole = needed >= (int)sizeof usual ? malloc((size_t)needed + 1) : NULL;
    if (whole) {
        va_start(args, format);
        vsnprintf(whole, (size_t)needed + 1, format, args);
        va_end(args);
    }
    char* line = whole ? whole : usual;
    for (char* at = line; *at;) {
        const unsigned char* bytes = (unsigned char*)at;
        const size_t length = text_character_length(at);
        if (!length || bytes[0] < ' ' || bytes[0] == 0x7f || (bytes[0] == 0xc2 && bytes[1] < 0xa0))
            *at++ = bytes[0] == '\n' || bytes[0] == '\t' ? ' ' : '?';
        else
            at += length;
    }
    log->write(log->data, kind, line);
    free(whole);
}
