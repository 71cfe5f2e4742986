/* The pages of an Ogg stream, for two things that libsndfile leaves undone. */
#ifndef BASIN_FILE_OGG_H
#define BASIN_FILE_OGG_H

#include "file/intake.h"
#include "file/outlet.h"

enum { OGG_MAX_PAGE = 27 + 255 + 255 * 255 };

/* Start with {0}. */
typedef struct OggPage {
    unsigned char bytes[OGG_MAX_PAGE];
    size_t size;
} OggPage;

/* Passes a stream on in whole pages, with a fixed serial number for the one taken from the clock.
 */
bool ogg_write(OggPage* page, Outlet* outlet, const unsigned char* bytes, size_t size);

typedef enum OggEnd { OGG_WHOLE, OGG_CUT, OGG_CHAINED } OggEnd;

/* Of a seekable input. */
OggEnd ogg_end(Intake* intake);

#endif
