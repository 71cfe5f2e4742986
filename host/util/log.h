/* Where lines for the user go. */
#ifndef BASIN_UTIL_LOG_H
#define BASIN_UTIL_LOG_H

typedef enum LogKind {
    LOG_REPLY,   /* what was asked for */
    LOG_MESSAGE, /* news, warnings and errors */
} LogKind;

typedef struct Log {
    void (*write)(void* data, LogKind kind, const char* line);
    void* data;
} Log;

/* One line. Whatever in it could steer a terminal becomes a question mark. */
void log_line(const Log* log, LogKind kind, const char* format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
