/* Who may talk to the server: those who know the secret, from a page of its own. */
#ifndef BASIN_WEB_ACCESS_H
#define BASIN_WEB_ACCESS_H

#include "util/error.h"

enum { SECRET_LENGTH = 32 };

typedef struct Access {
    char secret[SECRET_LENGTH + 1];
} Access;

bool access_init(Access* access, Error* error);

/* Gives what follows /SECRET in the path, or NULL if the request is refused. A header that is
   missing is "". */
const char* access_check(const Access* access, const char* path, const char* host,
                         const char* origin);

#endif
