#include "util/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error* error, Place place, const char* format, ...)
{
    char cause[1024]; /* apart, since an argument may be the old message */
    va_list args;
    va_start(args, format);
    vsnprintf(cause, sizeof cause, format, args);
    va_end(args);

    const size_t size = sizeof error->message;
    if (place.origin && place.line)
        snprintf(error->message, size, "%.480s:%u:%u: %s", place.origin, place.line, place.column,
                 cause);
    else if (place.origin)
        snprintf(error->message, size, "%.480s: %s", place.origin, cause);
    else
        snprintf(error->message, size, "%s", cause);
}
