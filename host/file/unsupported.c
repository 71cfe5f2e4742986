#include "file/unsupported.h"

#include "util/text.h"

enum { HEAD_BYTES = 64, MAX_NAME = 240 };

typedef struct Signature {
    size_t offset;
    const char *bytes, *format;
} Signature;

static const Signature signatures[] = {
    {4, "ftypqt", "a QuickTime file"},
    {4, "ftyp", "an MP4/M4A file (AAC or ALAC)"},
    {0, "\xff\xf1", "an AAC stream"},
    {0, "\xff\xf9", "an AAC stream"},
    {0, "ADIF", "an AAC stream"},
    {0, "\x30\x26\xb2\x75", "a WMA (ASF) file"},
    {0, "\x1a\x45\xdf\xa3", "a WebM or Matroska file"},
    {0, "\x0b\x77", "an AC-3 stream"},
    {0, "\x7f\xfe\x80\x01", "a DTS stream"},
    {0, "wvpk", "a WavPack file"},
    {0, "MAC ", "a Monkey's Audio file"},
    {0, "TTA1", "a True Audio file"},
    {0, "MPCK", "a Musepack file"},
    {0, "#!AMR", "an AMR file"},
    {0, "DSD ", "a DSD file"},
    {0, "FRM8", "a DSD file"},
    {0, "FLV\x01", "a Flash video"},
    {0, ".RMF", "a RealMedia file"},
    {8, "AVI ", "an AVI video"},
    {28, "Speex", "an Ogg Speex file"},
    {28, "\x80theora", "an Ogg video"},
    {29, "FLAC", "an Ogg FLAC file"},
};

static const Signature readable[] = {
    {8, "WAVE", "WAV"}, {8, "AIF", "AIFF"}, {0, "fLaC", "FLAC"},
    {0, "OggS", "Ogg"}, {0, "caff", "CAF"}, {0, ".snd", "AU"},
};

static const char* find(const Signature* table, size_t count, const unsigned char* head)
{
    for (size_t i = 0; i < count; i++)
        if (memcmp(head + table[i].offset, table[i].bytes, strlen(table[i].bytes)) == 0)
            return table[i].format;
    return NULL;
}

static void append(Conversion* conversion, const char* text, size_t length)
{
    const size_t used = strlen(conversion->command);
    snprintf(conversion->command + used, sizeof conversion->command - used, "%.*s", (int)length,
             text);
}

/* To ffmpeg a leading dash would be an option, and what stands before a colon a protocol. */
static void append_name(Conversion* conversion, const char* path, size_t length, const char* ending)
{
    const bool ambiguous = path[0] == '-' || (path[0] != '/' && strchr(path, ':'));
    append(conversion, "'./", ambiguous ? 3 : 1);
    for (size_t i = 0; i < length; i++)
        append(conversion, path[i] == '\'' ? "'\\''" : path + i, path[i] == '\'' ? 4 : 1);
    append(conversion, ending, strlen(ending));
    append(conversion, "'", 1);
}

/* A terminal would not show a control character as it is, and a message has only so much room. */
static bool can_be_shown(const char* path)
{
    size_t quoted = 0;
    for (size_t length; *path; path += length) {
        length = text_character_length(path);
        if (!length || (unsigned char)*path < ' ' || *path == 0x7f)
            return false;
        quoted += *path == '\'' ? 4 : length;
    }
    return quoted <= MAX_NAME;
}

Conversion unsupported_conversion(const char* path)
{
    if (text_equal(path, "-") || !can_be_shown(path))
        return (Conversion){"ffmpeg -i FILE -c:a pcm_f32le converted.wav"};
    const char *dot = strrchr(path, '.'), *codec = " -c:a pcm_f32le ";
    Conversion conversion = {"ffmpeg -i "};
    append_name(&conversion, path, strlen(path), "");
    append(&conversion, codec, strlen(codec));
    append_name(&conversion, path, dot && !strchr(dot, '/') ? (size_t)(dot - path) : strlen(path),
                text_ends_with(path, ".wav") ? "-converted.wav" : ".wav");
    return conversion;
}

bool unsupported_refuse(ByteReader* reader, const char* cause, Error* error)
{
    const char* path = reader->path;
    unsigned char head[HEAD_BYTES] = {0};
    if (!byte_reader_read(reader, 0, head, sizeof head))
        return byte_reader_check(reader, error) &&
               FAIL(error, "cannot read '%s' as a sound file: it is empty", path);
    if (memcmp(head, "ID3", 3) == 0) { /* a tag comes first; its size has seven bits a byte */
        uint64_t size = 0;
        for (int i = 6; i < 10; i++)
            size = size << 7 | head[i];
        byte_reader_read(reader, 10 + size, head, sizeof head);
    }
    const char* format = find(signatures, sizeof signatures / sizeof *signatures, head);
    if (format)
        return FAIL(error, "'%s' is %s, which basin cannot read; convert it with: %s", path, format,
                    unsupported_conversion(path).command);
    format = find(readable, sizeof readable / sizeof *readable, head);
    if (format)
        return FAIL(error,
                    "cannot read '%s' as a sound file: it is damaged, cut short or a rare kind of "
                    "%s (%s); try: %s",
                    path, format, cause, unsupported_conversion(path).command);
    return FAIL(error, "cannot read '%s' as a sound file: %s", path, cause);
}
