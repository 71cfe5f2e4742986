#include "file/encoder.h"

#include "file/quantize.h"

#include <sndfile.h>
#include <stdlib.h>
#include <string.h>

enum {
    PIECE_SAMPLES = 1 << 14,
    /* sox tells the format from one read of a pipe, and fails if that brings under 256 bytes. */
    LEAD_BYTES = 512,
    /* Offsets in a FLAC file, of the block size and of the 36 bits that count the frames. */
    FLAC_BLOCK = 10,
    FLAC_TOTAL = 21,
    FLAC_HEAD = 26,
};

struct Encoder {
    EncoderSpec spec;
    ByteWriter* writer;
    SNDFILE* file;
    bool owes_header; /* of a WAV stream */
    uint64_t promised, frames, clipped;
    int piece[PIECE_SAMPLES];
    unsigned char head[FLAC_HEAD];
    unsigned char lead[LEAD_BYTES]; /* the start of a WAV stream, held back to go in one piece */
    size_t lead_size;
};

uint32_t encoder_sample_bytes(int encoding)
{
    return encoding == SF_FORMAT_PCM_16 ? 2 : encoding == SF_FORMAT_PCM_24 ? 3 : 4;
}

static sf_count_t io_length(void* data)
{
    return (sf_count_t)((const Encoder*)data)->writer->size;
}

static sf_count_t io_tell(void* data)
{
    return (sf_count_t)((const Encoder*)data)->writer->at;
}

static sf_count_t io_seek(sf_count_t offset, int whence, void* data)
{
    offset += whence == SEEK_CUR ? io_tell(data) : whence == SEEK_END ? io_length(data) : 0;
    return offset >= 0 && byte_writer_seek(((Encoder*)data)->writer, (uint64_t)offset) ? offset
                                                                                       : -1;
}

static void release_lead(Encoder* encoder)
{
    byte_writer_write(encoder->writer, encoder->lead, encoder->lead_size);
    encoder->lead_size = 0;
}

static void write_after_lead(Encoder* encoder, const unsigned char* bytes, size_t size)
{
    const size_t room = encoder->lead_size ? LEAD_BYTES - encoder->lead_size : 0;
    const size_t held = size < room ? size : room;
    memcpy(encoder->lead + encoder->lead_size, bytes, held);
    encoder->lead_size += held;
    if (encoder->lead_size == LEAD_BYTES)
        release_lead(encoder);
    byte_writer_write(encoder->writer, bytes + held, size - held);
}

static sf_count_t io_write(const void* data_bytes, sf_count_t count, void* data)
{
    Encoder* encoder = data;
    ByteWriter* writer = encoder->writer;
    const unsigned char* bytes = data_bytes;
    for (uint64_t i = 0; i < (uint64_t)count && writer->at + i < FLAC_HEAD; i++)
        encoder->head[writer->at + i] = bytes[i];
    /* After a failure the bytes are dropped, since not every codec tidies up after one. */
    write_after_lead(encoder, bytes, (size_t)count);
    return count;
}

Encoder* encoder_open(const EncoderSpec* spec, ByteWriter* writer, Error* error)
{
    Encoder* encoder = calloc(1, sizeof *encoder);
    if (!encoder) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    encoder->spec = *spec;
    encoder->writer = writer;
    encoder->promised = UINT32_MAX;
    encoder->owes_header = spec->container == SF_FORMAT_WAV && !writer->seekable;
    const int container = encoder->owes_header ? SF_FORMAT_RAW | SF_ENDIAN_LITTLE : spec->container;
    SF_INFO info = {.samplerate = (int)spec->rate_hz,
                    .channels = (int)spec->channels,
                    .format = container | spec->encoding};
    SF_VIRTUAL_IO io = {io_length, io_seek, NULL, io_write, io_tell};
    encoder->file = sf_open_virtual(&io, SFM_WRITE, &info, encoder);
    if (!encoder->file) {
        (void)FAIL(error, "%s", sf_strerror(NULL));
        free(encoder);
        return NULL;
    }
    /* The PEAK chunk holds a time stamp. RF64 has none, unless it is switched off. */
    if (container == SF_FORMAT_RF64)
        sf_command(encoder->file, SFC_RF64_AUTO_DOWNGRADE, NULL, SF_TRUE);
    else
        sf_command(encoder->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    /* That may have shortened the header, and libsndfile would take the rest of the old one for
     * sound. */
    byte_writer_cut(writer);
    return encoder;
}

void encoder_free(Encoder* encoder)
{
    if (encoder && encoder->file)
        sf_close(encoder->file);
    free(encoder);
}

void encoder_promise(Encoder* encoder, uint64_t frames)
{
    encoder->promised = frames < UINT32_MAX ? frames : UINT32_MAX;
}

static unsigned char* put(unsigned char* at, const char* tag, uint64_t value, int bytes)
{
    while (*tag)
        *at++ = (unsigned char)*tag++;
    for (int i = 0; i < bytes; i++)
        *at++ = (unsigned char)(value >> 8 * i);
    return at;
}

/* libsndfile writes no WAV to a pipe. Readers take the largest size to mean "until it ends". */
static void settle_header(Encoder* encoder)
{
    if (!encoder->owes_header)
        return;
    encoder->owes_header = false;
    const EncoderSpec* spec = &encoder->spec;
    const bool floats = spec->encoding == SF_FORMAT_FLOAT;
    const uint64_t bytes = encoder_sample_bytes(spec->encoding), frame = bytes * spec->channels;
    const uint64_t size = encoder->promised * frame, format_size = floats ? 18 : 16;
    const bool fits = size < UINT32_MAX - 64;
    unsigned char* at = encoder->lead;
    at = put(at, "RIFF", fits ? 20 + format_size + size : UINT32_MAX, 4);
    at = put(at, "WAVEfmt ", format_size, 4);
    at = put(at, "", floats ? 3 : 1, 2);
    at = put(at, "", spec->channels, 2);
    at = put(at, "", spec->rate_hz, 4);
    at = put(at, "", spec->rate_hz * frame, 4);
    at = put(at, "", frame, 2);
    at = put(at, "", 8 * bytes, floats ? 4 : 2); /* with an empty extension */
    at = put(at, "data", fits ? size : UINT32_MAX, 4);
    encoder->lead_size = (size_t)(at - encoder->lead);
}

static bool took(const Encoder* encoder, sf_count_t written, size_t frames, Error* error)
{
    return !encoder->writer->failure &&
           ((written == (sf_count_t)frames && !sf_error(encoder->file)) ||
            FAIL(error, "%s", sf_strerror(encoder->file)));
}

static bool write_piece(Encoder* encoder, const float* samples, size_t frames, Error* error)
{
    const size_t channels = encoder->spec.channels;
    if (encoder->spec.encoding == SF_FORMAT_FLOAT)
        return took(encoder, sf_writef_float(encoder->file, samples, (sf_count_t)frames), frames,
                    error);
    encoder->clipped +=
        quantize(encoder->piece, samples, frames * channels,
                 8 * encoder_sample_bytes(encoder->spec.encoding), encoder->frames * channels);
    return took(encoder, sf_writef_int(encoder->file, encoder->piece, (sf_count_t)frames), frames,
                error);
}

bool encoder_write(Encoder* encoder, const float* samples, size_t frames, Error* error)
{
    settle_header(encoder);
    while (frames) {
        const size_t most = PIECE_SAMPLES / encoder->spec.channels;
        const size_t part = frames < most ? frames : most;
        if (!write_piece(encoder, samples, part, error))
            return false;
        encoder->frames += part;
        samples += part * encoder->spec.channels;
        frames -= part;
    }
    return true;
}

/* libFLAC counts the frames only when it closes, and many programs refuse a file without that. It
   holds a block back until it has seen the next frame. */
static void count_flac_frames(const Encoder* encoder)
{
    const uint64_t block = (uint64_t)encoder->head[FLAC_BLOCK] << 8 | encoder->head[FLAC_BLOCK + 1];
    const uint64_t total = block && encoder->frames ? (encoder->frames - 1) / block * block : 0;
    if (!total || total >> 36)
        return;
    unsigned char bytes[FLAC_HEAD - FLAC_TOTAL];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = (unsigned char)(total >> 8 * (sizeof bytes - 1 - i));
    bytes[0] |= encoder->head[FLAC_TOTAL] & 0xf0;
    const uint64_t end = encoder->writer->at;
    byte_writer_seek(encoder->writer, FLAC_TOTAL);
    byte_writer_write(encoder->writer, bytes, sizeof bytes);
    byte_writer_seek(encoder->writer, end);
}

bool encoder_update(Encoder* encoder)
{
    /* Asked to update FLAC, libsndfile would write a second header. */
    if (encoder->writer->seekable && encoder->spec.container == SF_FORMAT_FLAC)
        count_flac_frames(encoder);
    else if (encoder->writer->seekable)
        sf_command(encoder->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    return !encoder->writer->failure;
}

bool encoder_finish(Encoder* encoder, Error* error)
{
    settle_header(encoder);
    /* FLAC's header is written with the first frames, so an empty file would have none. */
    if (!encoder->frames && encoder->spec.container == SF_FORMAT_FLAC)
        sf_command(encoder->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    const int status = sf_close(encoder->file);
    encoder->file = NULL;
    release_lead(encoder);
    return !encoder->writer->failure && (!status || FAIL(error, "%s", sf_error_number(status)));
}

uint64_t encoder_clipped(const Encoder* encoder)
{
    return encoder->clipped;
}
