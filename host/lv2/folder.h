/* A bundle's folder, which appears whole or not at all: it is filled under a hidden name beside its
 * own. It takes the place of an earlier bundle of basin's, and inherits what others put there. */
#ifndef BASIN_LV2_FOLDER_H
#define BASIN_LV2_FOLDER_H

#include "lv2/recipe.h"

#include <stdio.h>

typedef struct Folder {
    const char* path;      /* as the user would name it */
    const char* target;    /* with links followed */
    const char* temporary; /* NULL while there is none */
    bool replaces;
    Recipe earlier; /* if it does */
} Folder;

/* Makes `parent` if need be. Call folder_close() whatever the result, while `arena` lives. */
bool folder_open(Folder* folder, Arena* arena, const char* parent, const char* name, Error* error);

/* Whether a file of this name will be inherited. */
bool folder_inherits(const Folder* folder, const char* name);

/* A new file for folder_finish(), or NULL. */
FILE* folder_create(const Folder* folder, const char* name, Error* error);
bool folder_finish(const Folder* folder, FILE* file, Error* error);

bool folder_commit(Folder* folder, Error* error);

/* Removes the folder, unless it was committed. */
void folder_close(Folder* folder);

#endif
