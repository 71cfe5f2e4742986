/* What the readers of a patch's parts share. */
#ifndef BASIN_PATCH_FIELDS_H
#define BASIN_PATCH_FIELDS_H

#include "patch/patch.h"

/* Keys count in any letter case. `keys` ends with NULL. */
bool fields_check_once(const Tree* map, const char* key, Error* error);
bool fields_check_keys(const Tree* map, const char* const* keys, Error* error);
bool fields_check_name(const char* name, Place place, Error* error);

/* Each leaves its result as it is if the map lacks the key. */
bool fields_read_text(const Tree* map, const char* key, const char** text, Error* error);
bool fields_read_number(const Tree* map, const char* key, double* number, Error* error);
bool fields_read_whole(const Tree* map, const char* key, int least, int most, int* number,
                       Error* error);

/* control.c */
bool patch_read_control(Patch* patch, const Tree* item, Error* error);
bool patch_check_preset(Patch* patch, const Tree* preset, Error* error);

#endif
