/* How an Ogg stream ends, which libsndfile does not tell. */
#ifndef BASIN_FILE_OGG_H
#define BASIN_FILE_OGG_H

#include "file/byte_reader.h"

typedef enum OggEnd { OGG_WHOLE, OGG_CUT, OGG_CHAINED } OggEnd;

/* Of a seekable input. */
OggEnd ogg_end(ByteReader* reader);

#endif
