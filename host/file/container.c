#include "file/container.h"

#include "file/chunk.h"

#include <math.h>
#include <sndfile.h>
#include <string.h>

enum { WAVE_PCM = 1, WAVE_FLOAT = 3, WAVE_ALAW = 6, WAVE_ULAW = 7 };
enum { WAVE_EXTENSIBLE = 0xfffe, LEAST_GUESS = 0x7eff0000 };

static bool is(const unsigned char* bytes, const char* tag)
{
    return memcmp(bytes, tag, strlen(tag)) == 0;
}

static int integers(uint64_t bytes, int one_byte)
{
    const int encodings[] = {0, one_byte, SF_FORMAT_PCM_16, SF_FORMAT_PCM_24, SF_FORMAT_PCM_32};
    return bytes <= 4 ? encodings[bytes] : 0;
}

static void store_as(Container* container, int encoding, uint64_t bytes, bool big)
{
    container->encoding = encoding ? encoding | (big ? SF_ENDIAN_BIG : SF_ENDIAN_LITTLE) : 0;
    container->frame_bytes = (uint32_t)bytes * container->channels;
}

static void read_wave_format(Container* container, const unsigned char* body, bool big)
{
    const bool extensible = bytes_number_at(body, 2, big) == WAVE_EXTENSIBLE;
    const uint64_t kind = bytes_number_at(extensible ? body + 24 : body, 2, big);
    const uint64_t bytes = (bytes_number_at(body + 14, 2, big) + 7) / 8,
                   align = bytes_number_at(body + 12, 2, big);
    container->channels = (uint32_t)bytes_number_at(body + 2, 2, big);
    container->rate_hz = (uint32_t)bytes_number_at(body + 4, 4, big);
    container->padded =
        kind == WAVE_PCM && bytes == 3 && align == 4 * (uint64_t)container->channels;
    const int encoding = align != bytes * container->channels ? 0
                         : kind == WAVE_PCM                   ? integers(bytes, SF_FORMAT_PCM_U8)
                         : kind == WAVE_FLOAT && bytes == 4   ? SF_FORMAT_FLOAT
                         : kind == WAVE_FLOAT && bytes == 8   ? SF_FORMAT_DOUBLE
                         : kind == WAVE_ALAW && bytes == 1    ? SF_FORMAT_ALAW
                         : kind == WAVE_ULAW && bytes == 1    ? SF_FORMAT_ULAW
                                                              : 0;
    store_as(container, encoding, bytes, big);
}

static void read_wave(Container* container, ByteReader* reader, bool big)
{
    uint64_t long_size = UINT32_MAX;
    Chunk chunk = {.offset = CHUNK_FIRST};
    for (int i = 0; i < CHUNK_MOST && !container->offset && chunk_read_next(reader, &chunk, big);
         i++) {
        if (chunk_is(&chunk, "ds64"))
            long_size = bytes_number_at(chunk.body + 8, 8, false);
        if (chunk_is(&chunk, "fmt "))
            read_wave_format(container, chunk.body, big);
        if (chunk_is(&chunk, "data")) {
            container->offset = chunk.offset;
            container->bytes = chunk.size == UINT32_MAX ? long_size : chunk.size;
        }
    }
}

static void read_aiff_format(Container* container, const unsigned char* body,
                             bool may_be_compressed)
{
    const uint64_t bytes = (bytes_number_at(body + 6, 2, true) + 7) / 8;
    const double rate_hz = /* an 80-bit float */
        ldexp((double)bytes_number_at(body + 10, 8, true),
              (int)bytes_number_at(body + 8, 2, true) - 16383 - 63);
    const unsigned char* kind = body + 18;
    container->channels = (uint32_t)bytes_number_at(body, 2, true);
    container->rate_hz = rate_hz < INT32_MAX ? (uint32_t)rate_hz : 0;
    if (!may_be_compressed || is(kind, "NONE") || is(kind, "sowt"))
        store_as(container, integers(bytes, SF_FORMAT_PCM_S8), bytes,
                 !may_be_compressed || is(kind, "NONE"));
    else if (is(kind, "fl32") || is(kind, "FL32"))
        store_as(container, SF_FORMAT_FLOAT, 4, true);
    else if (is(kind, "fl64") || is(kind, "FL64"))
        store_as(container, SF_FORMAT_DOUBLE, 8, true);
}

static void read_aiff(Container* container, ByteReader* reader, bool may_be_compressed)
{
    Chunk chunk = {.offset = CHUNK_FIRST};
    for (int i = 0; i < CHUNK_MOST && !container->offset && chunk_read_next(reader, &chunk, true);
         i++) {
        if (chunk_is(&chunk, "COMM"))
            read_aiff_format(container, chunk.body, may_be_compressed);
        if (chunk_is(&chunk, "SSND")) {
            const uint64_t skip = 8 + bytes_number_at(chunk.body, 4, true);
            container->offset = chunk.offset + skip;
            container->bytes = chunk.size > skip ? chunk.size - skip : 0;
        }
    }
}

static void read_au(Container* container, const unsigned char* head)
{
    static const int kinds[][2] = {{0, 0},
                                   {SF_FORMAT_ULAW, 1},
                                   {SF_FORMAT_PCM_S8, 1},
                                   {SF_FORMAT_PCM_16, 2},
                                   {SF_FORMAT_PCM_24, 3},
                                   {SF_FORMAT_PCM_32, 4},
                                   {SF_FORMAT_FLOAT, 4},
                                   {SF_FORMAT_DOUBLE, 8}};
    const uint64_t kind = bytes_number_at(head + 12, 4, true);
    container->offset = bytes_number_at(head + 4, 4, true);
    container->bytes = bytes_number_at(head + 8, 4, true);
    container->rate_hz = (uint32_t)bytes_number_at(head + 16, 4, true);
    container->channels = (uint32_t)bytes_number_at(head + 20, 4, true);
    if (kind < sizeof kinds / sizeof *kinds)
        store_as(container, kinds[kind][0], (uint64_t)kinds[kind][1], true);
}

/* What `sox -p` writes. libsndfile does not know it, so its length is left open. */
static void read_sox(Container* container, const unsigned char* head)
{
    const uint64_t bits = bytes_number_at(head + 16, 8, false);
    double rate_hz = 0;
    memcpy(&rate_hz, &bits, sizeof rate_hz);
    container->offset = (bytes_number_at(head + 4, 4, false) + 7) / 8 * 8;
    container->rate_hz = rate_hz > 0 && rate_hz < INT32_MAX ? (uint32_t)lround(rate_hz) : 0;
    container->channels = (uint32_t)bytes_number_at(head + 24, 4, false);
    store_as(container, SF_FORMAT_PCM_32, 4, false);
}

static bool repeats(ByteReader* reader)
{
    enum { MARK = 16 };
    unsigned char start[8192];
    const size_t size = byte_reader_read(reader, 0, start, sizeof start);
    return size > MARK && memmem(start + MARK, size - MARK, start, MARK);
}

Container container_read(ByteReader* reader)
{
    Container container = {0};
    unsigned char head[28] = {0};
    byte_reader_read(reader, 0, head, sizeof head);
    if ((is(head, "RIFF") || is(head, "RIFX") || is(head, "RF64")) && is(head + 8, "WAVE"))
        read_wave(&container, reader, is(head, "RIFX"));
    else if (is(head, "FORM") && (is(head + 8, "AIFF") || is(head + 8, "AIFC")))
        read_aiff(&container, reader, is(head + 8, "AIFC"));
    else if (is(head, ".snd"))
        read_au(&container, head);
    else if (is(head, ".SoX"))
        read_sox(&container, head);
    else if (is(head, "riff")) /* Wave64 */
        container.file_bytes = bytes_number_at(head + 16, 8, false);
    container.repeats_header = (is(head, "riff") || is(head, "caff")) && repeats(reader);
    container.chunked = !is(head, ".snd") && !is(head, ".SoX");
    if (is(head, "RIFF") && bytes_number_at(head + 4, 4, false) < LEAST_GUESS)
        container.file_bytes = bytes_number_at(head + 4, 4, false);
    if (!container.offset || !container.frame_bytes || !container.rate_hz ||
        container.rate_hz > INT32_MAX)
        container.encoding = 0;
    if (container.bytes > INT64_MAX / 2)
        container.bytes = 0;
    /* sox and arecord guess about 2 GiB, ffmpeg 4 GiB or nothing. */
    container.guessed = !container.bytes ||
                        (container.bytes >= LEAST_GUESS && container.bytes <= 0x80000000) ||
                        (container.bytes >= 0xffff0000 && container.bytes <= UINT32_MAX);
    return container;
}

static bool is_tag(const unsigned char* bytes)
{
    return is(bytes, "ID3") || is(bytes, "TAG") || is(bytes, "APETAGEX");
}

static bool has_name(const Chunk* chunk)
{
    for (int i = 0; i < 4; i++)
        if (chunk->head[i] < ' ' || chunk->head[i] > '~')
            return false;
    return true;
}

/* Samples can spell four letters too, so a chunk must also be as long as it says. And if `whole`,
   such chunks must fill the rest of the input. */
static bool are_chunks(ByteReader* reader, uint64_t offset, bool big, bool whole)
{
    Chunk chunk = {.offset = offset};
    for (int i = 0; i < CHUNK_MOST; i++) {
        if (!chunk_read_next(reader, &chunk, big))
            return i > 0;
        if (is_tag(chunk.head))
            return true;
        if (!has_name(&chunk) ||
            !byte_reader_read(reader, chunk.offset + chunk.size - 1, &(char){0}, 1))
            return false;
        if (!whole)
            return true;
    }
    return false;
}

bool container_goes_on(const Container* container, ByteReader* reader)
{
    unsigned char next[9] = {0};
    const uint64_t end = container->offset + container->bytes, pad = container->bytes % 2;
    if (byte_reader_read(reader, end, next, sizeof next) <= pad)
        return false;
    /* Some writers leave out the byte that pads an odd size. */
    for (uint64_t skip = 0; skip <= pad; skip++) {
        if (is_tag(next + skip) && (container->chunked || !container->guessed))
            return false;
        for (int big = 0; container->chunked && big < 2; big++)
            if (are_chunks(reader, end + skip, big, container->guessed))
                return false;
    }
    return true;
}
