/* What to tell a user who gave an unknown name: the nearest right one, or else the choices. */
#ifndef BASIN_UTIL_HINT_H
#define BASIN_UTIL_HINT_H

#include <stddef.h>

typedef struct Hint {
    const char* wrong;
    size_t distance; /* of `nearest` */
    char nearest[128];
    char choices[224];
    char text[256];
} Hint;

Hint hint_for(const char* wrong);
void hint_offer(Hint* hint, const char* right);

/* "; did you mean 'x'?", " (choose from a, b)" or "", to end a message. It lives in `hint`. */
const char* hint_text(Hint* hint);

#endif
