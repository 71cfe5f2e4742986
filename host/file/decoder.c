#include "file/decoder.h"

#include "file/container.h"
#include "file/mpeg.h"
#include "file/ogg.h"
#include "file/unsupported.h"

#include <errno.h>
#include <fcntl.h>
#include <sndfile.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    MP3_STRETCH = 64,            /* more than the highest bit rate over the lowest */
    MP3_SLACK_FRAMES = 5 * 1152, /* what a decoder drops: a header, the delay and the padding */
};

#define ENDLESS ((sf_count_t)1 << 60)

struct Decoder {
    ByteReader* reader;
    Container container;
    Metadata metadata;
    MpegFrames mpeg; /* counted once the end has come */
    SNDFILE* file;
    SF_INFO info;
    bool raw;           /* libsndfile sees only the samples, through read_raw() */
    uint64_t at, limit; /* in bytes of those */
    uint64_t frames;    /* that were read */
    bool stretched;     /* see stretch_mp3() */
    bool ended;
    Error failure, warning; /* empty while there is none */
};

static sf_count_t read_raw(void* bytes, sf_count_t count, void* data)
{
    Decoder* decoder = data;
    const Container* container = &decoder->container;
    if (decoder->at + (uint64_t)count > decoder->limit &&
        container_goes_on(container, decoder->reader))
        decoder->limit = UINT64_MAX;
    const uint64_t left = decoder->limit - decoder->at;
    const size_t got = byte_reader_read(decoder->reader, container->offset + decoder->at, bytes,
                                        (size_t)(left < (uint64_t)count ? left : (uint64_t)count));
    decoder->at += got;
    byte_reader_forget(decoder->reader, container->offset + decoder->at);
    return (sf_count_t)got;
}

static sf_count_t length_raw(void* data)
{
    (void)data;
    return ENDLESS;
}

static sf_count_t tell_raw(void* data)
{
    return (sf_count_t)((const Decoder*)data)->at;
}

static sf_count_t seek_raw(sf_count_t offset, int whence, void* data)
{
    return offset == (whence == SEEK_SET ? tell_raw(data) : 0) ? tell_raw(data) : -1;
}

static bool open_raw(Decoder* decoder, SourceInfo* info, Error* error)
{
    const Container* container = &decoder->container;
    const ByteReader* reader = decoder->reader;
    SF_VIRTUAL_IO io = {length_raw, seek_raw, read_raw, NULL, tell_raw};
    decoder->limit = container->bytes;
    decoder->info = (SF_INFO){.samplerate = (int)container->rate_hz,
                              .channels = (int)container->channels,
                              .format = SF_FORMAT_RAW | container->encoding};
    decoder->file = sf_open_virtual(&io, SFM_READ, &decoder->info, decoder);
    if (reader->seekable)
        info->frames = reader->size > container->offset
                           ? (reader->size - container->offset) / container->frame_bytes
                           : 0;
    else
        info->frames =
            container->guessed ? SOURCE_UNKNOWN_LENGTH : container->bytes / container->frame_bytes;
    return decoder->file || unsupported_refuse(decoder->reader, sf_strerror(NULL), error);
}

static bool open_whole(Decoder* decoder, SourceInfo* info, Error* error)
{
    /* On a pipe libsndfile fails with some formats, and misreads others. */
    if (!byte_reader_spool(decoder->reader, error))
        return false;
    /* Some versions close the descriptor when they fail, even if told not to. */
    const int own = fcntl(decoder->reader->fd, F_DUPFD_CLOEXEC, 0);
    if (own < 0)
        return FAIL(error, "cannot read '%s': %s", info->path, strerror(errno));
    decoder->file = sf_open_fd(own, SFM_READ, &decoder->info, SF_TRUE);
    if (!decoder->file)
        return unsupported_refuse(decoder->reader, sf_strerror(NULL), error);
    info->frames =
        decoder->info.frames < ENDLESS ? (uint64_t)decoder->info.frames : SOURCE_UNKNOWN_LENGTH;
    info->exact = decoder->container.encoding != 0;
    return true;
}

/* libsndfile adds the tags of what is left, such as ID3's older versions. */
static bool read_metadata(Decoder* decoder, Error* error)
{
    static const char* const keys[SF_STR_LAST + 1] = {
        [SF_STR_TITLE] = "TITLE",   [SF_STR_COPYRIGHT] = "COPYRIGHT",
        [SF_STR_ARTIST] = "ARTIST", [SF_STR_COMMENT] = "COMMENT",
        [SF_STR_DATE] = "DATE",     [SF_STR_ALBUM] = "ALBUM",
        [SF_STR_GENRE] = "GENRE",   [SF_STR_TRACKNUMBER] = "TRACKNUMBER"};
    Metadata* metadata = &decoder->metadata;
    metadata->rate_hz = decoder->info.samplerate;
    metadata->channels = (uint32_t)decoder->info.channels;
    metadata_read(metadata, decoder->reader);
    const bool untagged = !metadata->tags && !decoder->container.offset;
    for (int kind = 0; untagged && kind <= SF_STR_LAST; kind++) {
        const char* text = keys[kind] ? sf_get_string(decoder->file, kind) : NULL;
        if (text)
            metadata_add_tag(
                metadata, keys[kind],
                metadata_text(metadata, (Bytes){(const unsigned char*)text, strlen(text), false}));
    }
    return !metadata->out_of_memory || FAIL_MEMORY(error);
}

static bool open_decoder(Decoder* decoder, SourceInfo* info, Error* error)
{
    const Container* container = &decoder->container;
    if (container->padded)
        return FAIL(error,
                    "cannot read '%s': its 24-bit samples take four bytes each, and it does not "
                    "say which three count; save it as plain 24 or 32 bit",
                    info->path);
    if (container->repeats_header)
        return FAIL(error,
                    "cannot read '%s': it has headers among its samples, as CAF and Wave64 get in "
                    "a pipe; pipe WAV",
                    info->path);
    decoder->raw = container->encoding && (container->guessed || !decoder->reader->seekable);
    if (!(decoder->raw ? open_raw(decoder, info, error) : open_whole(decoder, info, error)))
        return false;
    info->rate_hz = decoder->info.samplerate;
    info->channels = (uint32_t)decoder->info.channels;
    info->metadata = &decoder->metadata;
    return read_metadata(decoder, error);
}

Decoder* decoder_open(ByteReader* reader, SourceInfo* info, Error* error)
{
    Decoder* decoder = calloc(1, sizeof *decoder);
    if (!decoder) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    decoder->reader = reader;
    decoder->container = container_read(reader);
    if (open_decoder(decoder, info, error))
        return decoder;
    decoder_close(decoder);
    return NULL;
}

void decoder_close(Decoder* decoder)
{
    if (!decoder)
        return;
    if (decoder->file)
        sf_close(decoder->file);
    arena_free(&decoder->metadata.arena);
    free(decoder);
}

static bool is_mp3(const Decoder* decoder)
{
    return (decoder->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_MPEG;
}

static sf_count_t length_stretched(void* data)
{
    return (sf_count_t)((const Decoder*)data)->reader->size * MP3_STRETCH;
}

static sf_count_t seek_stretched(sf_count_t offset, int whence, void* data)
{
    offset += whence == SEEK_CUR ? tell_raw(data) : whence == SEEK_END ? length_stretched(data) : 0;
    if (offset < 0)
        return -1;
    ((Decoder*)data)->at = (uint64_t)offset;
    return offset;
}

static sf_count_t read_stretched(void* bytes, sf_count_t count, void* data)
{
    Decoder* decoder = data;
    memset(bytes, 0, (size_t)count);
    const size_t got = decoder->at > decoder->reader->size /* looking for a tag at the end */
                           ? (size_t)count
                           : byte_reader_read(decoder->reader, decoder->at, bytes, (size_t)count);
    decoder->at += got;
    return (sf_count_t)got;
}

/* libsndfile stops at the length that it estimates from an MP3 file's size and first frame. This
   opens the file again as if it were far larger, and decodes up to where it was. */
static bool stretch_mp3(Decoder* decoder, float* scratch, size_t room)
{
    SF_VIRTUAL_IO io = {length_stretched, seek_stretched, read_stretched, NULL, tell_raw};
    SF_INFO info = {0};
    SNDFILE* file = sf_open_virtual(&io, SFM_READ, &info, decoder);
    if (!file)
        return false;
    uint64_t left = decoder->frames;
    for (sf_count_t got = info.channels == decoder->info.channels; left && got > 0;) {
        got = sf_readf_float(file, scratch, (sf_count_t)(left < room ? left : room));
        left -= got > 0 ? (uint64_t)got : 0;
    }
    sf_close(left ? file : decoder->file);
    decoder->file = left ? decoder->file : file;
    decoder->stretched = !left;
    return decoder->stretched;
}

static bool is_cut(const Decoder* decoder)
{
    const Container* container = &decoder->container;
    const uint64_t announced = (uint64_t)decoder->info.frames;
    if (!decoder->raw && container->file_bytes < ENDLESS &&
        container->file_bytes > decoder->reader->size)
        return true;
    if (container->offset)
        return !container->guessed &&
               (decoder->raw ? decoder->at < container->bytes
                             : decoder->reader->size < container->offset + container->bytes);
    if (is_mp3(decoder))
        return decoder->mpeg.cut || decoder->frames + MP3_SLACK_FRAMES < decoder->mpeg.frames;
    return announced < ENDLESS && decoder->frames < announced;
}

/* Whether libsndfile stopped at the announced length, with sound still to come. */
static bool has_more(const Decoder* decoder)
{
    ByteReader* reader = decoder->reader;
    if (is_mp3(decoder))
        return decoder->frames + MP3_SLACK_FRAMES < decoder->mpeg.frames ||
               (!decoder->stretched &&
                (uint64_t)lseek(reader->fd, 0, SEEK_CUR) < decoder->mpeg.end);
    return !decoder->raw && decoder->container.offset &&
           container_goes_on(&decoder->container, reader);
}

static void judge_end(Decoder* decoder)
{
    const char* path = decoder->reader->path;
    const double seconds = (double)decoder->frames / decoder->info.samplerate;
    const OggEnd ogg = (decoder->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG
                           ? ogg_end(decoder->reader)
                           : OGG_WHOLE;
    if (ogg == OGG_CHAINED)
        (void)FAIL(&decoder->warning,
                   "'%s' holds several Ogg streams, and only the first is read; join them with: %s",
                   path, unsupported_conversion(path).command);
    else if (ogg == OGG_CUT || is_cut(decoder))
        (void)FAIL(&decoder->warning, "'%s' is cut short or damaged: only %.3f s could be read",
                   path, seconds);
    else if (!is_mp3(decoder) && has_more(decoder))
        (void)FAIL(&decoder->warning,
                   "'%s' holds more than the %.3f s that it announces, and the rest is not read",
                   path, seconds);
}

static size_t read_frames(Decoder* decoder, float* samples, size_t frames)
{
    const sf_count_t got = sf_readf_float(decoder->file, samples, (sf_count_t)frames);
    decoder->frames += got > 0 ? (uint64_t)got : 0;
    return got > 0 ? (size_t)got : 0;
}

static void reorder(const Metadata* metadata, float* samples, size_t frames)
{
    const size_t channels = metadata->channels;
    bool needed = false;
    for (size_t i = 0; metadata->order.speakers && i < channels; i++)
        needed |= metadata->order.from[i] != i;
    for (; needed && frames; frames--, samples += channels) {
        float frame[SPEAKERS_MOST];
        memcpy(frame, samples, channels * sizeof(float));
        for (size_t i = 0; i < channels; i++)
            samples[i] = frame[metadata->order.from[i]];
    }
}

size_t decoder_read(Decoder* decoder, float* samples, size_t frames)
{
    if (decoder->ended)
        return 0;
    const char* path = decoder->reader->path;
    size_t got = read_frames(decoder, samples, frames);
    float* rest = samples + got * (size_t)decoder->info.channels;
    if (got < frames && is_mp3(decoder))
        decoder->mpeg = mpeg_count_frames(decoder->reader);
    if (got < frames && is_mp3(decoder) && !decoder->stretched && !sf_error(decoder->file) &&
        has_more(decoder) && stretch_mp3(decoder, rest, frames - got))
        got += read_frames(decoder, rest, frames - got);
    /* The next read would clear the error. */
    if (sf_error(decoder->file))
        (void)FAIL(
            &decoder->failure,
            "cannot read all of '%s': it is cut short or damaged near %.3f s (%s); save what "
            "is left with: %s",
            path, (double)decoder->frames / decoder->info.samplerate, sf_strerror(decoder->file),
            unsupported_conversion(path).command);
    else if (got < frames)
        judge_end(decoder);
    reorder(&decoder->metadata, samples, got);
    decoder->ended = got < frames || decoder->failure.message[0];
    return got;
}

bool decoder_check(const Decoder* decoder, Error* error)
{
    if (decoder->failure.message[0])
        *error = decoder->failure;
    return !decoder->failure.message[0] && byte_reader_check(decoder->reader, error);
}

const char* decoder_warning(const Decoder* decoder)
{
    return decoder->warning.message[0] ? decoder->warning.message : NULL;
}
