/* Failures travel as a message for the user. Only the command line prints them. */
#ifndef BASIN_UTIL_ERROR_H
#define BASIN_UTIL_ERROR_H

#include <stdbool.h>
#include <stdint.h>

typedef struct Error {
    char message[1536];
} Error;

/* Where the user wrote something: in a file, or with line 0 in an argument. */
typedef struct Place {
    const char* origin; /* or NULL for nowhere */
    uint32_t line, column;
} Place;

void error_set(Error* error, Place place, const char* format, ...)
    __attribute__((format(printf, 3, 4)));

/* These set the message and are false, so that a function can `return FAIL(...)`. */
#define FAIL_AT(error, place, ...) (error_set(error, place, __VA_ARGS__), false)
#define FAIL(error, ...) FAIL_AT(error, (Place){0}, __VA_ARGS__)
#define FAIL_MEMORY(error) FAIL(error, "out of memory")

#endif
