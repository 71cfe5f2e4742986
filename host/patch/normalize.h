/* From text as people type and paste it to text that libyaml takes.
 *
 * Tabs and odd spaces between tokens become spaces, typographic quotes around a value become plain
 * ones, and a Markdown fence becomes a comment. A comment may hold any bytes. The inside of a value
 * stays as it is, but for characters without width. */
#ifndef BASIN_PATCH_NORMALIZE_H
#define BASIN_PATCH_NORMALIZE_H

#include "util/arena.h"
#include "util/error.h"

typedef struct Normalized {
    const char* text;
    /* One character stands for one, so places stay right, but for those that were dropped. These
       are their places in `text`, in order. */
    const Place* gaps;
    size_t gap_count;
    uint32_t* widened; /* for each line, the columns that its tabs added */
} Normalized;

bool normalize_text(Normalized* normalized, Arena* arena, const char* origin, const char* text,
                    Error* error);

/* From a place in the normalized text to that in the original. */
Place normalized_place(const Normalized* normalized, Place place);

#endif
