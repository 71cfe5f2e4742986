/* Turns interleaved frames into the bytes of a sound file or stream.
 *
 * libsndfile is not used for this. It writes no WAV to a pipe, a float WAV that sox complains of,
 * no layout into FLAC or AIFF, only some tags, and the time of day. */
#ifndef BASIN_FILE_ENCODER_H
#define BASIN_FILE_ENCODER_H

#include "file/metadata/metadata.h"
#include "util/byte_writer.h"

#define ENCODER_UNKNOWN_LENGTH UINT64_MAX

/* What a 32-bit size field can hold, less room for the samples' own chunk. */
#define ENCODER_MOST_SMALL_BYTES (0xffffffffULL - 64)

typedef struct EncoderSpec {
    uint32_t rate_hz, channels;
    uint32_t bits;            /* 16, 24, or 32 for floating point */
    uint64_t frames;          /* roughly how many will come */
    const Metadata* metadata; /* only lent */
    ByteWriter* writer;
} EncoderSpec;

/* The head of each format's own struct. A failure is the writer's if that has one; else `error` has
   its bare cause. The functions that may be NULL come last. */
typedef struct Encoder {
    bool (*write)(struct Encoder* self, const float* samples, size_t frames, Error* error);
    bool (*finish)(struct Encoder* self, Error* error);
    void (*free)(struct Encoder* self);
    void (*update)(struct Encoder* self); /* makes the header tell what has been written so far */

    uint64_t promised; /* set it before the first write, if exactly so many frames will come */
    uint64_t most_frames, clipped;
    const char* caveat; /* what the format could not keep, or NULL */
} Encoder;

/* pcm.c. WAV turns into RF64 beyond 4 GiB, if so much may come. AIFF needs a seekable writer. */
Encoder* encoder_open_wave(const EncoderSpec* spec, Error* error);
Encoder* encoder_open_aiff(const EncoderSpec* spec, Error* error);

/* flac.c and vorbis.c */
Encoder* encoder_open_flac(const EncoderSpec* spec, Error* error);
Encoder* encoder_open_vorbis(const EncoderSpec* spec, Error* error);

#endif
