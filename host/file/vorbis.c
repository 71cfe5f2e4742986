#include "file/vorbis.h"

#include <stdlib.h>
#include <vorbis/vorbisenc.h>

#define QUALITY 0.4f /* about 128 kbit/s in stereo */

enum {
    PIECE_FRAMES = 256, /* always the same, since the encoder's bytes depend on it */
    PAGES_PER_S = 4,    /* at least */
    SERIAL = 0x016e7362,
};

struct Vorbis {
    ByteWriter* writer;
    vorbis_info info;
    vorbis_dsp_state dsp;
    vorbis_block block;
    ogg_stream_state stream;
    float** piece;
    int waiting;         /* frames in it */
    int64_t paged_frame; /* how far the pages reach */
};

static bool put_packet(Vorbis* vorbis, ogg_packet* packet, bool flush)
{
    if (ogg_stream_packetin(&vorbis->stream, packet) != 0)
        return false;
    ogg_page page;
    while ((flush ? ogg_stream_flush : ogg_stream_pageout)(&vorbis->stream, &page)) {
        byte_writer_write(vorbis->writer, page.header, (size_t)page.header_len);
        byte_writer_write(vorbis->writer, page.body, (size_t)page.body_len);
        if (ogg_page_granulepos(&page) > 0)
            vorbis->paged_frame = ogg_page_granulepos(&page);
    }
    return !vorbis->writer->failure;
}

/* The first has a page to itself, and the sound starts on a new one. */
static bool put_headers(Vorbis* vorbis)
{
    vorbis_comment comment;
    ogg_packet headers[3];
    vorbis_comment_init(&comment);
    const bool ok =
        vorbis_analysis_headerout(&vorbis->dsp, &comment, headers, headers + 1, headers + 2) == 0 &&
        put_packet(vorbis, headers, true) && put_packet(vorbis, headers + 1, false) &&
        put_packet(vorbis, headers + 2, true);
    vorbis_comment_clear(&comment);
    return ok;
}

Vorbis* vorbis_open(uint32_t rate_hz, uint32_t channels, ByteWriter* writer, Error* error)
{
    Vorbis* vorbis = calloc(1, sizeof *vorbis);
    if (!vorbis) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    vorbis->writer = writer;
    vorbis_info_init(&vorbis->info);
    if (vorbis_encode_init_vbr(&vorbis->info, channels, rate_hz, QUALITY) == 0 &&
        vorbis_analysis_init(&vorbis->dsp, &vorbis->info) == 0 &&
        vorbis_block_init(&vorbis->dsp, &vorbis->block) == 0 &&
        ogg_stream_init(&vorbis->stream, SERIAL) == 0 && put_headers(vorbis))
        return vorbis;
    (void)FAIL(error, "Vorbis does not take %u channels at %u Hz", channels, rate_hz);
    vorbis_free(vorbis);
    return NULL;
}

void vorbis_free(Vorbis* vorbis)
{
    if (!vorbis)
        return;
    ogg_stream_clear(&vorbis->stream);
    vorbis_block_clear(&vorbis->block);
    vorbis_dsp_clear(&vorbis->dsp);
    vorbis_info_clear(&vorbis->info);
    free(vorbis);
}

/* With no frames waiting, this ends the stream. */
static bool encode(Vorbis* vorbis, Error* error)
{
    bool ok = vorbis_analysis_wrote(&vorbis->dsp, vorbis->waiting) == 0;
    vorbis->waiting = 0;
    while (ok && vorbis_analysis_blockout(&vorbis->dsp, &vorbis->block) == 1) {
        ogg_packet packet;
        ok = vorbis_analysis(&vorbis->block, &packet) == 0 &&
             put_packet(vorbis, &packet,
                        packet.granulepos - vorbis->paged_frame > vorbis->info.rate / PAGES_PER_S);
    }
    return ok || FAIL(error, "the Vorbis encoder failed");
}

bool vorbis_write(Vorbis* vorbis, const float* samples, size_t frames, Error* error)
{
    for (; frames; frames--) {
        if (!vorbis->waiting)
            vorbis->piece = vorbis_analysis_buffer(&vorbis->dsp, PIECE_FRAMES);
        for (int channel = 0; channel < vorbis->info.channels; channel++)
            vorbis->piece[channel][vorbis->waiting] = *samples++;
        if (++vorbis->waiting == PIECE_FRAMES && !encode(vorbis, error))
            return false;
    }
    return true;
}

bool vorbis_finish(Vorbis* vorbis, Error* error)
{
    return (!vorbis->waiting || encode(vorbis, error)) && encode(vorbis, error);
}
