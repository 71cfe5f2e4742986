#include "file/mpeg.h"

#include "file/metadata/id3.h"

enum { HEAD_BYTES = 64, SEARCH_BYTES = 4096, MPEG_1 = 3, LAYER_1 = 3, LAYER_3 = 1 };

/* From ISO 11172-3 and 13818-3. Gives the frame's bytes, or 0 if this is no header. */
static uint32_t measure(const unsigned char* head, uint32_t* frames)
{
    static const uint16_t kbit_rates[5][16] = {
        {0, 32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320},
        {0, 32, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320, 384},
        {0, 32, 64, 96, 128, 160, 192, 224, 256, 288, 320, 352, 384, 416, 448},
        {0, 8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160},
        {0, 32, 48, 56, 64, 80, 96, 112, 128, 144, 160, 176, 192, 224, 256},
    };
    static const uint32_t rates_hz[] = {44100, 48000, 32000, 0};
    const uint32_t version = head[1] >> 3 & 3, layer = head[1] >> 1 & 3, pad = head[2] >> 1 & 1;
    const uint32_t rate_hz = rates_hz[head[2] >> 2 & 3] >> (version ? MPEG_1 - version : 2);
    if (head[0] != 0xff || head[1] < 0xe0 || version == 1 || !layer || !rate_hz)
        return 0;
    const uint32_t row = version == MPEG_1 ? layer - 1 : 3 + (layer == LAYER_1);
    const uint32_t bits_per_s = 1000U * kbit_rates[row][head[2] >> 4];
    const uint32_t slot = layer == LAYER_1 ? 4 : 1;
    *frames = layer == LAYER_1 ? 384 : layer == LAYER_3 && version != MPEG_1 ? 576 : 1152;
    return bits_per_s ? (*frames / 8 / slot * bits_per_s / rate_hz + pad) * slot : 0;
}

/* Tags and pictures hold false headers, but not three in a row. */
static bool starts_run(ByteReader* reader, uint64_t at)
{
    for (int i = 0; i < 3; i++) {
        unsigned char head[4] = {0};
        byte_reader_read(reader, at, head, sizeof head);
        const uint32_t size = measure(head, &(uint32_t){0});
        if (!size)
            return false;
        at += size;
    }
    return true;
}

static uint64_t find_frame(ByteReader* reader, uint64_t from)
{
    unsigned char bytes[SEARCH_BYTES];
    for (size_t got; (got = byte_reader_read(reader, from, bytes, sizeof bytes)); from += got)
        for (size_t i = 0; i < got; i++)
            if (bytes[i] == 0xff && starts_run(reader, from + i))
                return from + i;
    return from;
}

/* How many more frames a Xing header announces, or 0. */
static uint64_t announced_by(const unsigned char* head)
{
    const unsigned char* xing = memmem(head, HEAD_BYTES - 8, "Xing", 4);
    xing = xing ? xing : memmem(head, HEAD_BYTES - 8, "Info", 4);
    return xing && xing[7] & 1 ? bytes_number_at(xing + 8, 4, true) : 0;
}

MpegFrames mpeg_count_frames(ByteReader* reader)
{
    MpegFrames found = {0};
    uint64_t count = 0, announced = 0;
    unsigned char head[HEAD_BYTES] = {0};
    for (uint64_t at = 0; byte_reader_read(reader, at, head, sizeof head) >= 4;) {
        uint32_t frames = 0;
        const uint32_t size = measure(head, &frames);
        if (!size) {
            at = id3_size(head) ? at + id3_size(head) : find_frame(reader, at + 1);
            continue;
        }
        announced = count++ ? announced : announced_by(head);
        found.frames += frames;
        found.end = at += size;
    }
    found.cut = found.end > reader->size || count < announced;
    return found;
}
