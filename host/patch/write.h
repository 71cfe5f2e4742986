/* From a description back to the text of a patch. Each text is for free(); NULL is out of memory.
 */
#ifndef BASIN_PATCH_WRITE_H
#define BASIN_PATCH_WRITE_H

#include "patch/patch.h"

#include <stdio.h>

/* Written afresh, so without comments. Equal descriptions give equal text. */
char* patch_write(const Patch* patch);

/* The text that it was read from, as encoding_read() gives it, with its comments and layout, and
   with the controls' values and controllers and the nodes' values put in as they are now. Also NULL
   if the result would not read back as this description, as when a changed value has an anchor. */
char* patch_splice(const Patch* patch);

/* A YAML scalar that reads back as `text`, inside {...} or outside. */
void patch_write_text(FILE* stream, const char* text);

#endif
