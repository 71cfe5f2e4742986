/* Finds the metadata in each kind of file. libsndfile knows only ten tags, cuts long ones, and has
 * no layout for FLAC or Ogg, nor anything for a pipe. */
#include "file/metadata/chunks.h"
#include "file/metadata/comments.h"
#include "file/metadata/id3.h"

#include <ogg/ogg.h>

enum { MOST_OGG_HEADER_BYTES = 1 << 26 /* with pictures */, READ_BYTES = 1 << 16 };

static void read_flac(Metadata* metadata, ByteReader* reader, uint64_t at)
{
    enum { COMMENTS = 4, LAST = 0x80 };
    metadata->order = speakers_of_flac(metadata->channels);
    unsigned char head[4] = {0};
    for (int i = 0; i < CHUNK_MOST && !(head[0] & LAST) &&
                    byte_reader_read(reader, at, head, sizeof head) == sizeof head;
         i++) {
        const uint64_t size = bytes_number_at(head + 1, 3, true);
        if ((head[0] & ~LAST) == COMMENTS)
            comments_read(metadata, metadata_load(metadata, reader, at + sizeof head, size, false));
        at += sizeof head + size;
    }
}

/* Gives whether these were the comments, after which there is only sound. */
static bool read_packet(Metadata* metadata, Bytes packet)
{
    enum { OPUS_FAMILY = 18, AS_IN_VORBIS = 1 };
    if (bytes_start_with(packet, "\1vorbis") ||
        (bytes_start_with(packet, "OpusHead") && packet.size > OPUS_FAMILY &&
         packet.at[OPUS_FAMILY] == AS_IN_VORBIS))
        metadata->order = speakers_of_vorbis(metadata->channels);
    const size_t mark = bytes_start_with(packet, "\3vorbis")   ? 7
                        : bytes_start_with(packet, "OpusTags") ? 8
                                                               : 0;
    const SpeakerOrder fixed = metadata->order; /* a comment may be left over from FLAC */
    bytes_take(&packet, mark);
    if (mark)
        comments_read(metadata, packet);
    metadata->order = fixed;
    return mark > 0;
}

static bool read_page(Metadata* metadata, ogg_stream_state* stream, ogg_page* page)
{
    if (!stream->body_data && ogg_stream_init(stream, ogg_page_serialno(page)) != 0)
        return metadata->out_of_memory = true;
    bool done = false;
    ogg_stream_pagein(stream, page);
    for (ogg_packet packet; !done && ogg_stream_packetout(stream, &packet) > 0;)
        done = read_packet(metadata, (Bytes){packet.packet, (size_t)packet.bytes, false}) ||
               packet.packetno > 1;
    return done;
}

static void read_ogg(Metadata* metadata, ByteReader* reader)
{
    ogg_sync_state sync;
    ogg_stream_state stream = {0};
    ogg_sync_init(&sync);
    bool done = false;
    for (uint64_t at = 0; !done && at < MOST_OGG_HEADER_BYTES; at += READ_BYTES) {
        char* buffer = ogg_sync_buffer(&sync, READ_BYTES);
        const size_t got = buffer ? byte_reader_read(reader, at, buffer, READ_BYTES) : 0;
        metadata->out_of_memory |= !buffer;
        done = !got || ogg_sync_wrote(&sync, (long)got) != 0;
        for (ogg_page page; !done && ogg_sync_pageout(&sync, &page) > 0;)
            done = read_page(metadata, &stream, &page);
    }
    ogg_stream_clear(&stream);
    ogg_sync_clear(&sync);
}

/* Each text ends with a 0, and keys take turns with values. */
static void read_caf_texts(Metadata* metadata, Bytes body)
{
    const char* key = NULL;
    bytes_take(&body, 4);
    for (int i = 0; body.size && i < 2 * METADATA_MOST_ITEMS; i++) {
        const char* text = metadata_text(
            metadata, bytes_take(&body, strnlen((const char*)body.at, body.size) + 1));
        if (key)
            metadata_add_tag(metadata, key, text);
        key = key                              ? NULL
              : strcmp(text, "comments") == 0  ? "comment"
              : strncmp(text, "track", 5) == 0 ? "tracknumber"
                                               : text;
    }
}

static void read_caf(Metadata* metadata, ByteReader* reader)
{
    unsigned char head[12];
    uint64_t at = 8;
    for (int i = 0;
         i < CHUNK_MOST && byte_reader_read(reader, at, head, sizeof head) == sizeof head; i++) {
        const uint64_t size = bytes_number_at(head + 4, 8, true);
        at += sizeof head;
        if (memcmp(head, "chan", 4) == 0)
            metadata->order = speakers_of_core_audio(
                metadata_load(metadata, reader, at, size, true), metadata->channels);
        if (memcmp(head, "info", 4) == 0) {
            const Bytes texts = metadata_load(metadata, reader, at, size, true);
            read_caf_texts(metadata, texts);
            /* ffmpeg leaves the samples in WAV's order, whatever its `chan` says. */
            if (texts.size && memmem(texts.at, texts.size, "encoder\0Lavf", 12))
                metadata->order = speakers_of_mask(metadata->order.speakers, metadata->channels);
        }
        if (size > reader->size)
            return;
        at += size;
    }
}

void metadata_read(Metadata* metadata, ByteReader* reader)
{
    enum { WAVE64_FORMAT = 40, WAVE64_BODY = 64 };
    unsigned char bytes[WAVE64_BODY + 40] = {0};
    byte_reader_read(reader, 0, bytes, ID3_HEAD_BYTES);
    const uint64_t start = id3_size(bytes);
    byte_reader_read(reader, start, bytes, reader->seekable ? sizeof bytes : 4);
    const Bytes head = {bytes, sizeof bytes, false};
    if (bytes_start_with(head, "RIFF") || bytes_start_with(head, "RF64") ||
        bytes_start_with(head, "RIFX"))
        riff_read_metadata(metadata, reader, bytes_start_with(head, "RIFX"));
    else if (bytes_start_with(head, "FORM"))
        aiff_read_metadata(metadata, reader);
    else if (bytes_start_with(head, "fLaC"))
        read_flac(metadata, reader, start + 4);
    else if (bytes_start_with(head, "OggS"))
        read_ogg(metadata, reader);
    else if (bytes_start_with(head, "caff"))
        read_caf(metadata, reader);
    else if (bytes_start_with(head, "riff") && memcmp(bytes + WAVE64_FORMAT, "fmt ", 4) == 0)
        riff_read_layout(metadata, (Bytes){bytes + WAVE64_BODY, sizeof bytes - WAVE64_BODY, false});
    if (start)
        id3_read(metadata, reader, 0);
    comments_interpret(metadata);
    metadata->speakers = metadata->order.speakers;
}
