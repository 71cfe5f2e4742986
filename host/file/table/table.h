/* A table of numbers, as spreadsheets, R, pandas, NumPy and MATLAB save one, read as frames.
 *
 * layout.c judges how it is written, survey.c reads it through once, and this plays it. Holes are
 * bridged by straight lines. It is never held in memory, so it may have any length. */
#ifndef BASIN_FILE_TABLE_H
#define BASIN_FILE_TABLE_H

#include "file/source.h"

typedef struct Table Table;

/* Fills in all of `info` but its path. `fd` stays the caller's. `rate_hz` is that of a table that
   has no time, or 0. */
Table* table_open(int fd, double rate_hz, SourceInfo* info, Error* error);
void table_close(Table* table);

/* Before the first read. Gives whether table_read() then has that rate by itself, and the frames in
   `info`. If not, what it gives is to be resampled as sound is, and passed to table_mend(). */
bool table_set_rate(Table* table, double rate_hz, SourceInfo* info);

/* Gives how many frames it read. It stops at a mistake, which table_check() then reports. */
size_t table_read(Table* table, float* samples, size_t frames);

/* Redraws with straight lines the channels that hold their values and jump, where a resampler
 * rings. */
void table_mend(Table* table, float* samples, size_t frames);

bool table_check(const Table* table, Error* error);

/* What was amiss, or NULL. */
const char* table_warning(const Table* table);

#endif
