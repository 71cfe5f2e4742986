/* Reads a CSV file as `render` writes it: a header, then the time and the channels, evenly sampled.
 */
#ifndef BASIN_FILE_CSV_H
#define BASIN_FILE_CSV_H

#include "file/source.h"

typedef struct Csv Csv;

/* Fills in all of `info` but its path. `fd` stays the caller's. */
Csv* csv_open(int fd, SourceInfo* info, Error* error);
void csv_close(Csv* csv);

/* Gives how many frames it read. It stops at a mistake, which csv_check() then reports. */
size_t csv_read(Csv* csv, float* samples, size_t frames);
bool csv_check(const Csv* csv, Error* error);

#endif
