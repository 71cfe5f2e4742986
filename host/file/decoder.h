/* The frames of a sound file or stream, through libsndfile, and what is wrong with them. */
#ifndef BASIN_FILE_DECODER_H
#define BASIN_FILE_DECODER_H

#include "file/byte_reader.h"
#include "file/source.h"

typedef struct Decoder Decoder;

/* Fills in all of `info` but its path. `reader` must outlive the decoder. */
Decoder* decoder_open(ByteReader* reader, SourceInfo* info, Error* error);
void decoder_close(Decoder* decoder);

/* Gives how many frames it read. It stops at a failure, which decoder_check() then reports. */
size_t decoder_read(Decoder* decoder, float* samples, size_t frames);
bool decoder_check(const Decoder* decoder, Error* error);

/* As source_warning(). */
const char* decoder_warning(const Decoder* decoder);

#endif
