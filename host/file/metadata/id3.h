/* The texts of an ID3v2 tag, which MP3 has, and WAV and AIFF as a chunk. */
#ifndef BASIN_FILE_METADATA_ID3_H
#define BASIN_FILE_METADATA_ID3_H

#include "file/metadata/metadata.h"

enum { ID3_HEAD_BYTES = 10 };

/* Of the whole tag that starts with this header, or 0 if it is none. */
uint64_t id3_size(const unsigned char head[ID3_HEAD_BYTES]);

/* Versions 2.3 and 2.4. Keys that the metadata has already are left as they are. */
void id3_read(Metadata* metadata, ByteReader* reader, uint64_t offset);

/* Version 2.4, in UTF-8, to a stream in memory. */
void id3_put(FILE* stream, const Metadata* metadata, bool with_origin);

#endif
