/* The extension `views`: tables to draw.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_VIEWS_H
#define BASIN_EXT_VIEWS_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_VIEWS "views"

/* A table that a plugin was built from, such as a basis. */
typedef struct BasinView {
    const char *name, *about;
    /* Each row is a curve over this axis, which goes from `from` to `to`. NULL: it is a matrix. */
    const char* axis;
    double from, to;
    uint32_t rows, columns;
    const double* values; /* row by row */
} BasinView;

typedef struct BasinViews {
    uint32_t struct_size;
    uint32_t count;
    const BasinView* views;
} BasinViews;

#ifdef __cplusplus
}
#endif
#endif
