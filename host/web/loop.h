/* A sound file from a page, which is kept in memory and looped into the patch's inputs. */
#ifndef BASIN_WEB_LOOP_H
#define BASIN_WEB_LOOP_H

#include "session/supply.h"
#include "util/log.h"

enum { UPLOAD_MOST_BYTES = 64 << 20 };

/* Start with an `fd` of -1. */
typedef struct Upload {
    int fd;
    size_t size;    /* of all that came, even if it was too much */
    int failure;    /* an errno */
    char name[128]; /* only ever shown */
} Upload;

bool upload_begin(Upload* upload, const char* name, Error* error);
void upload_add(Upload* upload, const void* bytes, size_t size);
void upload_discard(Upload* upload);

typedef struct Loop Loop;

/* Takes what was uploaded, even if it fails. */
Loop* loop_new(Upload* upload, double rate_hz, Error* error);

/* All of these accept NULL. */
void loop_free(Loop* loop);
const char* loop_name(const Loop* loop);
const Supply* loop_supply(const Loop* loop);
void loop_report(Loop* loop, const Log* log); /* once, if the file turns out to be damaged */

#endif
