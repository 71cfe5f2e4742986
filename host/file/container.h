/* Where the samples of a WAV, AIFF, AU or SoX file lie, and how they are stored.
 *
 * libsndfile does not tell this. It also believes the length that a writer had to guess because it
 * wrote to a pipe, and does not say when a file is shorter than its header. */
#ifndef BASIN_FILE_CONTAINER_H
#define BASIN_FILE_CONTAINER_H

#include "file/byte_reader.h"

typedef struct Container {
    uint64_t offset, bytes; /* as announced; `offset` is 0 for a file of another kind */
    bool guessed;           /* `bytes` is what writers put when they do not know */
    bool chunked;           /* so that other chunks may follow the samples */
    int encoding; /* for SF_FORMAT_RAW, with the byte order; 0 if the samples are compressed */
    uint32_t rate_hz, channels, frame_bytes;
    bool repeats_header; /* as when sox writes CAF or Wave64 to a pipe */
    bool padded;         /* 24 bits in four bytes, with nothing to say in which three */
    uint64_t file_bytes; /* about the size that a WAV or Wave64 file announces; else 0 */
} Container;

Container container_read(ByteReader* reader);

/* Whether more samples follow the announced ones, as opposed to a tag or nothing. */
bool container_goes_on(const Container* container, ByteReader* reader);

#endif
