/* Metadata in the chunks of WAV (riff.c) and AIFF (aiff.c). */
#ifndef BASIN_FILE_METADATA_CHUNKS_H
#define BASIN_FILE_METADATA_CHUNKS_H

#include "file/chunk.h"
#include "file/metadata/metadata.h"

void riff_read_metadata(Metadata* metadata, ByteReader* reader, bool big);
void aiff_read_metadata(Metadata* metadata, ByteReader* reader);

/* All but WAV's layout, which is a part of its format chunk. */
void riff_put_metadata(FILE* stream, const Metadata* metadata);
void aiff_put_metadata(FILE* stream, const Metadata* metadata);

/* The body of WAV's format chunk, which Wave64 has too. */
void riff_read_layout(Metadata* metadata, Bytes format);

#endif
