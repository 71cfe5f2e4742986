/* Writes WAV and AIFF: a header, whose sizes are brought up to date, and then the samples. */
#include "file/encoder.h"

#include "file/metadata/chunks.h"
#include "file/quantize.h"
#include "util/text.h"

#include <math.h>
#include <stdlib.h>

enum {
    PIECE_SAMPLES = 1 << 14,
    /* sox tells the format from one read of a pipe, and fails if that brings under 256 bytes. */
    LEAD_BYTES = 512,
    DS64_BYTES = 28,
    WAVE_PCM = 1,
    WAVE_FLOAT = 3,
    WAVE_EXTENSIBLE = 0xfffe,
};

typedef struct Pcm {
    Encoder encoder;
    EncoderSpec spec;
    bool aiff, may_grow_large, begun;
    unsigned char* header; /* with room for LEAD_BYTES, which wait there to go in one piece */
    size_t header_bytes, held_bytes;
    size_t count_at; /* of the header's count of frames, or 0 */
    uint64_t frames;
    int piece[PIECE_SAMPLES];
    unsigned char packed[4 * PIECE_SAMPLES];
} Pcm;

static uint64_t frame_bytes(const Pcm* self)
{
    return (uint64_t)self->spec.channels * self->spec.bits / 8;
}

/* sox looks for one more size field at the end of any format but integers. */
static void put_wave_format(const Pcm* self, FILE* stream)
{
    static const char guid_tail[] = "\0\0\0\0\x10\0\x80\0\0\xaa\0\x38\x9b\x71";
    const EncoderSpec* spec = &self->spec;
    const uint32_t speakers = spec->metadata->speakers;
    const bool extensible = !speakers_go_without_saying(speakers);
    const uint64_t kind = spec->bits == 32 ? WAVE_FLOAT : WAVE_PCM;
    const long begun = chunk_begin(stream, "fmt ");
    bytes_put_number(stream, extensible ? WAVE_EXTENSIBLE : kind, 2, false);
    bytes_put_number(stream, spec->channels, 2, false);
    bytes_put_number(stream, spec->rate_hz, 4, false);
    bytes_put_number(stream, spec->rate_hz * frame_bytes(self), 4, false);
    bytes_put_number(stream, frame_bytes(self), 2, false);
    bytes_put_number(stream, spec->bits, 2, false);
    if (extensible) {
        bytes_put_number(stream, 22, 2, false);
        bytes_put_number(stream, spec->bits, 2, false);
        bytes_put_number(stream, speakers, 4, false);
        bytes_put_number(stream, kind, 2, false);
        fwrite(guid_tail, 1, sizeof guid_tail - 1, stream);
    }
    if (kind == WAVE_FLOAT)
        bytes_put_number(stream, 0, 2, false);
    chunk_end(stream, begun, false);
}

static void put_wave_header(Pcm* self, FILE* stream)
{
    chunk_begin(stream, "RIFF");
    fputs("WAVE", stream);
    if (self->may_grow_large) {
        const long begun = chunk_begin(stream, "JUNK");
        fwrite((const char[DS64_BYTES]){0}, 1, DS64_BYTES, stream);
        chunk_end(stream, begun, false);
    }
    put_wave_format(self, stream);
    if (self->spec.bits == 32 && self->spec.writer->seekable) {
        const long begun = chunk_begin(stream, "fact");
        self->count_at = (size_t)begun;
        bytes_put_number(stream, 0, 4, false);
        chunk_end(stream, begun, false);
    }
    riff_put_metadata(stream, self->spec.metadata);
    chunk_begin(stream, "data");
}

static void put_aiff_header(Pcm* self, FILE* stream)
{
    static const char version[] = "FVER\0\0\0\4\xa2\x80\x51\x40", floats[] = "fl32\0\0";
    const EncoderSpec* spec = &self->spec;
    chunk_begin(stream, "FORM");
    fputs(spec->bits == 32 ? "AIFC" : "AIFF", stream);
    fwrite(version, 1, spec->bits == 32 ? sizeof version - 1 : 0, stream);
    const long begun = chunk_begin(stream, "COMM");
    self->count_at = (size_t)begun + 2;
    bytes_put_number(stream, spec->channels, 2, true);
    bytes_put_number(stream, 0, 4, true);
    bytes_put_number(stream, spec->bits, 2, true);
    const int exponent = ilogb(spec->rate_hz); /* of an 80-bit float */
    bytes_put_number(stream, 16383 + (uint64_t)exponent, 2, true);
    bytes_put_number(stream, (uint64_t)spec->rate_hz << (63 - exponent), 8, true);
    fwrite(floats, 1, spec->bits == 32 ? sizeof floats - 1 : 0, stream);
    chunk_end(stream, begun, true);
    aiff_put_metadata(stream, spec->metadata);
    chunk_begin(stream, "SSND");
    bytes_put_number(stream, 0, 8, true);
}

/* In a stream, readers take the largest size to mean "until it ends". */
static void set_sizes(const Pcm* self, uint64_t frames, bool padded)
{
    unsigned char* header = self->header;
    const uint64_t sound =
        frames == ENCODER_UNKNOWN_LENGTH ? UINT32_MAX : frames * frame_bytes(self);
    const uint64_t whole = self->header_bytes - 8 + sound + padded;
    const bool fits = self->header_bytes + sound <= ENCODER_MOST_SMALL_BYTES;
    const size_t lead = self->aiff ? 8 : 0;
    bytes_set_number(header + 4, fits ? whole : UINT32_MAX, 4, self->aiff);
    bytes_set_number(header + self->header_bytes - 4 - lead, fits ? sound + lead : UINT32_MAX, 4,
                     self->aiff);
    if (self->count_at)
        bytes_set_number(header + self->count_at, fits ? frames : UINT32_MAX, 4, self->aiff);
    if (fits || !self->may_grow_large)
        return;
    static const unsigned char rf64[] = {'R', 'F', '6', '4'}, ds64[] = {'d', 's', '6', '4'};
    memcpy(header, rf64, sizeof rf64);
    memcpy(header + CHUNK_FIRST, ds64, sizeof ds64);
    const uint64_t sizes[] = {whole, sound, frames};
    for (size_t i = 0; i < sizeof sizes / sizeof *sizes; i++)
        bytes_set_number(header + CHUNK_FIRST + 8 + 8 * i, sizes[i], 8, false);
}

static void release_lead(Pcm* self)
{
    if (!self->begun)
        set_sizes(self, self->spec.writer->seekable ? 0 : self->encoder.promised, false);
    byte_writer_write(self->spec.writer, self->header, self->held_bytes);
    self->held_bytes = 0;
    self->begun = true;
}

static void put_bytes(Pcm* self, const unsigned char* bytes, size_t size)
{
    const size_t room = self->begun ? 0 : self->header_bytes + LEAD_BYTES - self->held_bytes;
    const size_t held = size < room ? size : room;
    memcpy(self->header + self->held_bytes, bytes, held);
    self->held_bytes += held;
    if (held < size)
        release_lead(self);
    byte_writer_write(self->spec.writer, bytes + held, size - held);
}

static inline void pack(Pcm* self, size_t count, int bytes, bool big)
{
    for (size_t i = 0; i < count; i++)
        bytes_set_number(self->packed + i * (size_t)bytes,
                         (uint32_t)self->piece[i] >> (32 - 8 * bytes), bytes, big);
}

static void write_piece(Pcm* self, const float* samples, size_t count)
{
    const uint32_t bits = self->spec.bits;
    if (bits == 32 && self->aiff == (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)) {
        put_bytes(self, (const unsigned char*)samples, count * sizeof *samples);
        return;
    }
    if (bits == 32)
        memcpy(self->piece, samples, count * sizeof *samples);
    else
        self->encoder.clipped +=
            quantize(self->piece, samples, count, bits, self->frames * self->spec.channels);
    if (bits == 16) /* with a fixed size, each loop is unrolled */
        pack(self, count, 2, self->aiff);
    else if (bits == 24)
        pack(self, count, 3, self->aiff);
    else
        pack(self, count, 4, self->aiff);
    put_bytes(self, self->packed, count * bits / 8);
}

static bool write_frames(Encoder* encoder, const float* samples, size_t frames, Error* error)
{
    (void)error;
    Pcm* self = (Pcm*)encoder;
    const size_t channels = self->spec.channels, most = PIECE_SAMPLES / channels;
    for (size_t done = 0; done < frames && !self->spec.writer->failure; done += most) {
        const size_t part = frames - done < most ? frames - done : most;
        write_piece(self, samples + done * channels, part * channels);
        self->frames += part;
    }
    return !self->spec.writer->failure;
}

static void rewrite_header(const Pcm* self, bool padded)
{
    ByteWriter* writer = self->spec.writer;
    const uint64_t end = writer->at;
    set_sizes(self, self->frames, padded);
    byte_writer_seek(writer, 0);
    byte_writer_write(writer, self->header, self->header_bytes);
    byte_writer_seek(writer, end);
}

static void update(Encoder* encoder)
{
    rewrite_header((Pcm*)encoder, false);
}

static bool finish(Encoder* encoder, Error* error)
{
    (void)error;
    Pcm* self = (Pcm*)encoder;
    ByteWriter* writer = self->spec.writer;
    release_lead(self);
    if (writer->seekable) {
        const bool odd = writer->at % 2;
        byte_writer_write(writer, "", odd);
        rewrite_header(self, odd);
    }
    return !writer->failure;
}

static void free_pcm(Encoder* encoder)
{
    free(((Pcm*)encoder)->header);
    free(encoder);
}

static bool make_header(Pcm* self)
{
    Memo memo;
    if (memo_open(&memo)) {
        (self->aiff ? put_aiff_header : put_wave_header)(self, memo.stream);
        self->header_bytes = self->held_bytes = (size_t)ftell(memo.stream);
        fwrite((const char[LEAD_BYTES]){0}, 1, LEAD_BYTES, memo.stream);
    }
    self->header = (unsigned char*)memo_close(&memo);
    return self->header && memo.size == self->header_bytes + LEAD_BYTES;
}

/* More programs read plain WAV than one with room for RF64's sizes. */
static Encoder* open_pcm(const EncoderSpec* spec, bool aiff, Error* error)
{
    Pcm* self = calloc(1, sizeof *self);
    const bool seekable = spec->writer->seekable;
    if (self) {
        self->spec = *spec;
        self->aiff = aiff;
        self->may_grow_large =
            !aiff && seekable && spec->frames > ENCODER_MOST_SMALL_BYTES / 2 / frame_bytes(self);
    }
    if (!self || !make_header(self)) {
        if (self)
            free_pcm(&self->encoder);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    self->encoder = (Encoder){
        .write = write_frames,
        .finish = finish,
        .free = free_pcm,
        .update = seekable ? update : NULL,
        .promised = ENCODER_UNKNOWN_LENGTH,
        .most_frames = seekable && !self->may_grow_large
                           ? (ENCODER_MOST_SMALL_BYTES - self->header_bytes) / frame_bytes(self)
                           : UINT64_MAX,
    };
    if (seekable)
        release_lead(self);
    return &self->encoder;
}

Encoder* encoder_open_wave(const EncoderSpec* spec, Error* error)
{
    return open_pcm(spec, false, error);
}

Encoder* encoder_open_aiff(const EncoderSpec* spec, Error* error)
{
    if (spec->writer->seekable)
        return open_pcm(spec, true, error);
    (void)FAIL(error, "AIFF needs a file, not a pipe; use .wav");
    return NULL;
}
