/* Writes what is playing as a patch. */
#ifndef BASIN_SESSION_SAVE_H
#define BASIN_SESSION_SAVE_H

#include "engine/engine.h"

/* The file gets the patch's own text, with what has been set and learnt since. It appears whole or
   not at all, and replaces nothing but a patch. `engine` may be playing. */
bool save_patch(const Patch* patch, const Engine* engine, const char* path, Error* error);

/* The text that save_patch() would write, or without `as_played` with the controls where the patch
   starts them. It is UTF-8, and for free(). */
char* save_text(const Patch* patch, const Engine* engine, bool as_played, Error* error);

#endif
