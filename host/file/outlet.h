/* Bytes on their way to a file or a pipe. The first failure is kept, and ends all writing.
 *
 * libsndfile and gnuplot each let some failed writes pass, so their bytes go through here. */
#ifndef BASIN_FILE_OUTLET_H
#define BASIN_FILE_OUTLET_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start with {.fd = ...}, and `seekable` only for a file that stands at its start. */
typedef struct Outlet {
    int fd; /* stays the caller's */
    bool seekable;
    uint64_t at, size;
    int failure; /* an errno */
} Outlet;

bool outlet_write(Outlet* outlet, const void* bytes, size_t size);

/* On a pipe it gives false, which is no failure. */
bool outlet_seek(Outlet* outlet, uint64_t offset);

/* Ends a file where it stands. */
void outlet_cut(Outlet* outlet);

#endif
