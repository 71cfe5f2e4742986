/* Results as JSON, through Jansson. */
#ifndef BASIN_CLI_JSON_H
#define BASIN_CLI_JSON_H

#include "util/error.h"

#include <jansson.h>
#include <stddef.h>

/* null for NaN and infinity, which JSON lacks. */
json_t* json_measure(double value);

/* An array of `count` values that lie `stride` apart. */
json_t* json_measures(const double* values, size_t count, size_t stride);

/* An array of rows. */
json_t* json_table(const double* values, size_t rows, size_t columns);

/* Prints and releases `root`. NULL counts as memory having run out. */
bool json_print(json_t* root, Error* error);

/* The same, with one more member: a table that is too large to be held as JSON in memory. */
bool json_print_with_table(json_t* root, const char* key, const double* values, size_t rows,
                           size_t columns, Error* error);

#endif
