/* Draws a PNG or SVG file with gnuplot.
 *
 * A plot is a script in the making. Text from users or from files enters it only through
 * plot_text(), which keeps it text; gnuplot never sees the output's path. */
#ifndef BASIN_ANALYSIS_PLOT_H
#define BASIN_ANALYSIS_PLOT_H

#include "util/error.h"

#include <stddef.h>

typedef struct Plot Plot;

/* Whether the path names a format. */
bool plot_check(const char* path, Error* error);

/* The size is in pixels. `path` must outlive the plot. */
Plot* plot_new(const char* path, int width, int height, Error* error);

/* Adds to the script. The format and its arguments are the program's own. */
void plot_script(Plot* plot, const char* format, ...) __attribute__((format(printf, 2, 3)));

/* Adds `before`, then `text` as a quoted string, then `after`. */
void plot_text(Plot* plot, const char* before, const char* text, const char* after);

/* Defines the data block $name. A row that starts with NaN breaks the line. */
void plot_table(Plot* plot, const char* name, const double* values, size_t rows, size_t columns);

/* Runs gnuplot, and frees the plot. An old file stays as it was unless all goes well. */
bool plot_finish(Plot* plot, Error* error);

#endif
