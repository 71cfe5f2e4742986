/* Turns frames into the bytes of a sound file or stream, through libsndfile. */
#ifndef BASIN_FILE_ENCODER_H
#define BASIN_FILE_ENCODER_H

#include "util/byte_writer.h"
#include "util/error.h"

typedef struct Encoder Encoder;

typedef struct EncoderSpec {
    int container, encoding; /* libsndfile's. On a pipe WAV gets a header that needs no update. */
    uint32_t rate_hz, channels;
} EncoderSpec;

/* Each failure is the writer's if that has one; else `error` has its bare cause. */
Encoder* encoder_open(const EncoderSpec* spec, ByteWriter* writer, Error* error);
void encoder_free(Encoder* encoder);

/* Before the first write: exactly this many frames will come. */
void encoder_promise(Encoder* encoder, uint64_t frames);

bool encoder_write(Encoder* encoder, const float* samples, size_t frames, Error* error);

/* Makes the header tell what has been written so far. */
bool encoder_update(Encoder* encoder);

bool encoder_finish(Encoder* encoder, Error* error);

uint64_t encoder_clipped(const Encoder* encoder);

/* Of a sample in a file that is not compressed. */
uint32_t encoder_sample_bytes(int encoding);

#endif
