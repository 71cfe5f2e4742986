/* Writes Ogg Vorbis, in pages that are short enough for a killed recording to lose little. */
#include "file/encoder.h"

#include "file/metadata/comments.h"

#include <stdlib.h>
#include <vorbis/vorbisenc.h>

#define QUALITY 0.4f /* about 128 kbit/s in stereo */

enum {
    PIECE_FRAMES = 256, /* always the same, since the encoder's bytes depend on it */
    PAGES_PER_S = 4,    /* at least */
    SERIAL = 0x016e7362,
    MOST_CHANNELS = 255,
};

typedef struct Vorbis {
    Encoder encoder;
    ByteWriter* writer;
    uint32_t channels;          /* that come in */
    int sources[MOST_CHANNELS]; /* for each that goes out, one of those or -1 */
    vorbis_info info;
    vorbis_dsp_state dsp;
    vorbis_block block;
    ogg_stream_state stream;
    float** piece;
    int waiting;         /* frames in it */
    int64_t paged_frame; /* how far the pages reach */
} Vorbis;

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

static bool add_comment(void* comment, const char* key, const char* value)
{
    vorbis_comment_add_tag(comment, key, value);
    return true;
}

/* The first has a page to itself, and the sound starts on a new one. */
static bool put_headers(Vorbis* vorbis, const Metadata* metadata)
{
    vorbis_comment comment;
    ogg_packet headers[3];
    vorbis_comment_init(&comment);
    const bool ok =
        comments_each(metadata, false, add_comment, &comment) &&
        vorbis_analysis_headerout(&vorbis->dsp, &comment, headers, headers + 1, headers + 2) == 0 &&
        put_packet(vorbis, headers, true) && put_packet(vorbis, headers + 1, false) &&
        put_packet(vorbis, headers + 2, true);
    vorbis_comment_clear(&comment);
    return ok;
}

static void free_vorbis(Encoder* encoder)
{
    Vorbis* vorbis = (Vorbis*)encoder;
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

static bool write_frames(Encoder* encoder, const float* samples, size_t frames, Error* error)
{
    Vorbis* vorbis = (Vorbis*)encoder;
    for (; frames; frames--, samples += vorbis->channels) {
        if (!vorbis->waiting)
            vorbis->piece = vorbis_analysis_buffer(&vorbis->dsp, PIECE_FRAMES);
        for (int channel = 0; channel < vorbis->info.channels; channel++)
            vorbis->piece[channel][vorbis->waiting] =
                vorbis->sources[channel] < 0 ? 0 : samples[vorbis->sources[channel]];
        if (++vorbis->waiting == PIECE_FRAMES && !encode(vorbis, error))
            return false;
    }
    return true;
}

static bool finish(Encoder* encoder, Error* error)
{
    Vorbis* vorbis = (Vorbis*)encoder;
    return (!vorbis->waiting || encode(vorbis, error)) && encode(vorbis, error);
}

/* Gives the number of channels to write. Those of an unknown layout are placed so that a decoder
   returns them in their order. */
static uint32_t place_channels(Vorbis* vorbis, uint32_t speakers)
{
    const uint32_t channels = vorbis->channels;
    const uint32_t fitted =
        speakers && channels > 1 ? speakers_fit_vorbis(speakers, vorbis->sources) : 0;
    if (fitted > channels)
        vorbis->encoder.caveat = "Ogg Vorbis lacks this layout of speakers, so silent channels are "
                                 "added to make one that it has";
    if (fitted)
        return fitted;
    if (speakers && channels > 1)
        vorbis->encoder.caveat = "Ogg Vorbis cannot say which speakers these channels are for; "
                                 ".wav, .flac and .aiff can";
    const SpeakerOrder usual = speakers_of_vorbis(channels);
    for (uint32_t i = 0; i < channels; i++)
        vorbis->sources[usual.speakers ? usual.from[i] : i] = (int)i;
    return channels;
}

/* With coupling, the encoder takes the last of six channels for the LFE, and keeps only its bass.
 */
static bool start(Vorbis* vorbis, const EncoderSpec* spec)
{
    const uint32_t channels = place_channels(vorbis, spec->metadata->speakers);
    int coupled = channels != 6;
    return vorbis_encode_setup_vbr(&vorbis->info, channels, spec->rate_hz, QUALITY) == 0 &&
           (coupled || vorbis_encode_ctl(&vorbis->info, OV_ECTL_COUPLING_SET, &coupled) == 0) &&
           vorbis_encode_setup_init(&vorbis->info) == 0 &&
           vorbis_analysis_init(&vorbis->dsp, &vorbis->info) == 0 &&
           vorbis_block_init(&vorbis->dsp, &vorbis->block) == 0 &&
           ogg_stream_init(&vorbis->stream, SERIAL) == 0 && put_headers(vorbis, spec->metadata);
}

Encoder* encoder_open_vorbis(const EncoderSpec* spec, Error* error)
{
    if (spec->rate_hz > 200000 || spec->channels > MOST_CHANNELS) {
        (void)FAIL(error, "an .ogg file holds at most 255 channels at 200000 Hz");
        return NULL;
    }
    Vorbis* vorbis = calloc(1, sizeof *vorbis);
    if (!vorbis) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    vorbis->encoder = (Encoder){
        .write = write_frames, .finish = finish, .free = free_vorbis, .most_frames = UINT64_MAX};
    vorbis->writer = spec->writer;
    vorbis->channels = spec->channels;
    vorbis_info_init(&vorbis->info);
    if (start(vorbis, spec))
        return &vorbis->encoder;
    (void)FAIL(error, "Vorbis does not take %u channels at %u Hz", spec->channels, spec->rate_hz);
    free_vorbis(&vorbis->encoder);
    return NULL;
}
