/* Writes FLAC, through libFLAC. */
#include "file/encoder.h"

#include "file/metadata/comments.h"
#include "file/quantize.h"
#include "util/bytes.h"

#include <FLAC/metadata.h>
#include <FLAC/stream_encoder.h>
#include <stdlib.h>

enum {
    PIECE_SAMPLES = 1 << 14,
    COUNT_AT = 21, /* of the byte in which the 36 bits start that count the frames */
    COUNT_BYTES = 5,
};

typedef struct Flac {
    Encoder encoder;
    EncoderSpec spec;
    FLAC__StreamEncoder* stream;
    FLAC__StreamMetadata* comments;
    uint64_t frames, written_frames;
    int piece[PIECE_SAMPLES];
} Flac;

/* After a failure the bytes are dropped, and the writer tells of it. */
static FLAC__StreamEncoderWriteStatus put(const FLAC__StreamEncoder* stream,
                                          const FLAC__byte* bytes, size_t size, uint32_t frames,
                                          uint32_t block, void* data)
{
    (void)stream, (void)block;
    Flac* self = data;
    self->written_frames += byte_writer_write(self->spec.writer, bytes, size) ? frames : 0;
    return FLAC__STREAM_ENCODER_WRITE_STATUS_OK;
}

static FLAC__StreamEncoderSeekStatus seek(const FLAC__StreamEncoder* stream, FLAC__uint64 offset,
                                          void* data)
{
    (void)stream;
    return byte_writer_seek(((Flac*)data)->spec.writer, offset)
               ? FLAC__STREAM_ENCODER_SEEK_STATUS_OK
               : FLAC__STREAM_ENCODER_SEEK_STATUS_UNSUPPORTED;
}

static FLAC__StreamEncoderTellStatus tell(const FLAC__StreamEncoder* stream, FLAC__uint64* offset,
                                          void* data)
{
    (void)stream;
    *offset = ((const Flac*)data)->spec.writer->at;
    return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
}

static bool went_well(const Flac* self, bool ok, Error* error)
{
    return !self->spec.writer->failure &&
           (ok || FAIL(error, "the FLAC encoder failed (%s)",
                       FLAC__stream_encoder_get_resolved_state_string(self->stream)));
}

static bool write_frames(Encoder* encoder, const float* samples, size_t frames, Error* error)
{
    Flac* self = (Flac*)encoder;
    const size_t channels = self->spec.channels, most = PIECE_SAMPLES / channels;
    bool ok = true;
    for (size_t done = 0; ok && done < frames; done += most) {
        const size_t part = frames - done < most ? frames - done : most;
        encoder->clipped += quantize(self->piece, samples + done * channels, part * channels,
                                     self->spec.bits, self->frames * channels);
        for (size_t i = 0; i < part * channels; i++)
            self->piece[i] >>= 32 - (int)self->spec.bits;
        ok = FLAC__stream_encoder_process_interleaved(self->stream, self->piece, (uint32_t)part);
        self->frames += part;
    }
    return went_well(self, ok, error);
}

/* libFLAC counts the frames only when it closes, and many programs refuse a file without that. The
   count shares its first byte with the size of a sample. */
static void update(Encoder* encoder)
{
    const Flac* self = (Flac*)encoder;
    ByteWriter* writer = self->spec.writer;
    const uint64_t end = writer->at, count = self->written_frames >> 36 ? 0 : self->written_frames;
    unsigned char bytes[COUNT_BYTES];
    bytes_set_number(bytes, (uint64_t)(self->spec.bits - 1) << 36 | count, COUNT_BYTES, true);
    byte_writer_seek(writer, COUNT_AT);
    byte_writer_write(writer, bytes, sizeof bytes);
    byte_writer_seek(writer, end);
}

static bool finish(Encoder* encoder, Error* error)
{
    const Flac* self = (Flac*)encoder;
    return went_well(self, FLAC__stream_encoder_finish(self->stream), error);
}

static void free_flac(Encoder* encoder)
{
    Flac* self = (Flac*)encoder;
    if (self->stream)
        FLAC__stream_encoder_delete(self->stream);
    if (self->comments)
        FLAC__metadata_object_delete(self->comments);
    free(self);
}

static bool add_comment(void* comments, const char* key, const char* value)
{
    FLAC__StreamMetadata_VorbisComment_Entry entry;
    if (!FLAC__metadata_object_vorbiscomment_entry_from_name_value_pair(&entry, key, value))
        return true; /* libFLAC takes a few valid characters, such as U+FFFF, for none */
    const bool added = FLAC__metadata_object_vorbiscomment_append_comment(comments, entry, true);
    free(entry.entry);
    return added;
}

static bool start(Flac* self, Error* error)
{
    const EncoderSpec* spec = &self->spec;
    if (spec->channels > FLAC__MAX_CHANNELS || !FLAC__format_sample_rate_is_subset(spec->rate_hz))
        return FAIL(error, "a .flac file cannot hold %u channels at %u Hz", spec->channels,
                    spec->rate_hz);
    FLAC__StreamEncoder* stream = self->stream = FLAC__stream_encoder_new();
    self->comments = FLAC__metadata_object_new(FLAC__METADATA_TYPE_VORBIS_COMMENT);
    if (!stream || !self->comments ||
        !comments_each(spec->metadata, true, add_comment, self->comments) ||
        !FLAC__stream_encoder_set_metadata(stream, &self->comments, 1))
        return FAIL_MEMORY(error);
    FLAC__stream_encoder_set_channels(stream, spec->channels);
    FLAC__stream_encoder_set_bits_per_sample(stream, spec->bits);
    FLAC__stream_encoder_set_sample_rate(stream, spec->rate_hz);
    const FLAC__StreamEncoderInitStatus status =
        FLAC__stream_encoder_init_stream(stream, put, seek, tell, NULL, self);
    return went_well(self, status == FLAC__STREAM_ENCODER_INIT_STATUS_OK, error);
}

Encoder* encoder_open_flac(const EncoderSpec* spec, Error* error)
{
    Flac* self = calloc(1, sizeof *self);
    if (!self) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    self->spec = *spec;
    self->encoder = (Encoder){.write = write_frames,
                              .finish = finish,
                              .free = free_flac,
                              .update = spec->writer->seekable ? update : NULL,
                              .most_frames = UINT64_MAX};
    if (start(self, error))
        return &self->encoder;
    free_flac(&self->encoder);
    return NULL;
}
