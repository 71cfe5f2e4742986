#include "file/metadata/metadata.h"

#include "util/text.h"

#include <math.h>

enum { LONGEST_KEY = 255 };

/* Where a field has two rows, the first is read; where a key has, the first is written. */
const TagName tag_names[] = {
    {"TITLE", "INAM", "TIT2"},     {"ARTIST", "IART", "TPE1"},    {"ALBUM", "IPRD", "TALB"},
    {"DATE", "ICRD", "TDRC"},      {"DATE", NULL, "TYER"},        {"GENRE", "IGNR", "TCON"},
    {"COMMENT", "ICMT", "COMM"},   {"COPYRIGHT", "ICOP", "TCOP"}, {"TRACKNUMBER", "ITRK", "TRCK"},
    {"TRACKNUMBER", "IPRT", NULL}, {"LANGUAGE", "ILNG", "TLAN"},  {"ENCODED_BY", "ITCH", "TENC"},
    {"ENCODER", "ISFT", "TSSE"},   {"SUBJECT", "ISBJ", NULL},     {"ENGINEER", "IENG", NULL},
    {"KEYWORDS", "IKEY", NULL},    {"SOURCE", "ISRC", NULL},      {"ALBUMARTIST", NULL, "TPE2"},
    {"PERFORMER", NULL, "TPE3"},   {"REMIXER", NULL, "TPE4"},     {"COMPOSER", NULL, "TCOM"},
    {"LYRICIST", NULL, "TEXT"},    {"DISCNUMBER", NULL, "TPOS"},  {"PUBLISHER", NULL, "TPUB"},
    {"GROUPING", NULL, "TIT1"},    {"SUBTITLE", NULL, "TIT3"},    {"BPM", NULL, "TBPM"},
    {"INITIALKEY", NULL, "TKEY"},  {"ISRC", NULL, "TSRC"},        {"COMPILATION", NULL, "TCMP"},
    {"LYRICS", NULL, "USLT"},      {"LENGTH", NULL, "TLEN"},      {0},
};

/* ffmpeg's name for a comment is DESCRIPTION. */
TagName tag_name_of(const Metadata* metadata, const Tag* tag)
{
    const bool is_comment =
        text_equal(tag->key, "DESCRIPTION") && !metadata_find_tag(metadata, "COMMENT");
    const TagName* name = tag_names;
    while (name->key && !text_equal(name->key, is_comment ? "COMMENT" : tag->key))
        name++;
    return *name;
}

static void* kept(Metadata* metadata, void* memory)
{
    metadata->out_of_memory |= !memory;
    return memory;
}

Bytes metadata_load(Metadata* metadata, ByteReader* reader, uint64_t offset, uint64_t size,
                    bool big)
{
    if (reader->seekable)
        size = offset > reader->size          ? 0
               : size < reader->size - offset ? size
                                              : reader->size - offset;
    metadata->incomplete |= size > METADATA_MOST_BYTES;
    unsigned char* bytes = size > METADATA_MOST_BYTES
                               ? NULL
                               : kept(metadata, ARENA_NEW(&metadata->arena, unsigned char, size));
    return (Bytes){bytes, bytes ? byte_reader_read(reader, offset, bytes, (size_t)size) : 0, big};
}

Mark* metadata_add_mark(Metadata* metadata, Mark** list, Mark mark)
{
    size_t count = 0;
    for (; *list; list = &(*list)->next)
        count++;
    metadata->incomplete |= count == METADATA_MOST_ITEMS;
    *list =
        count == METADATA_MOST_ITEMS ? NULL : kept(metadata, ARENA_NEW(&metadata->arena, Mark, 1));
    if (*list)
        **list = mark;
    return *list;
}

const char* metadata_text(Metadata* metadata, Bytes bytes)
{
    if (!bytes.size)
        return "";
    const size_t length = strnlen((const char*)bytes.at, bytes.size);
    char* text = kept(metadata, ARENA_NEW(&metadata->arena, char, 2 * length + 1));
    if (!text)
        return "";
    const char* at = memcpy(text, bytes.at, length);
    while (*at && text_character_length(at))
        at += text_character_length(at);
    for (size_t i = 0, size = 0; at < text + length && i < length; i++)
        size += text_put_character(text + size, bytes.at[i]);
    return text;
}

static bool describes_file(const char* key)
{
    static const char* const starts[] = {
        "REPLAYGAIN_",           "R128_", "ITUN", "MP3GAIN_", "WAVEFORMATEXT", "COVERART",
        "METADATA_BLOCK_PICTURE"};
    for (size_t i = 0; i < sizeof starts / sizeof *starts; i++)
        if (strncmp(key, starts[i], strlen(starts[i])) == 0)
            return true;
    return text_equal(key, "ENCODER") || text_equal(key, "LENGTH");
}

/* A file may say the same in two places. */
void metadata_add_tag(Metadata* metadata, const char* key, const char* value)
{
    char plain[LONGEST_KEY + 1] = "";
    for (size_t i = 0; key[i] && i < LONGEST_KEY; i++)
        plain[i] = (char)(key[i] >= 'a' && key[i] <= 'z'                    ? key[i] - 'a' + 'A'
                          : key[i] >= ' ' && key[i] <= '}' && key[i] != '=' ? key[i]
                                                                            : '_');
    if (!plain[0] || !value[0] || describes_file(plain))
        return;
    Tag** link = &metadata->tags;
    size_t count = 0;
    for (; *link; link = &(*link)->next, count++)
        if (text_equal((*link)->key, plain) && text_equal((*link)->value, value))
            return;
    if (count == METADATA_MOST_ITEMS || metadata->tag_bytes + strlen(value) > METADATA_MOST_BYTES) {
        metadata->incomplete = true;
        return;
    }
    metadata->tag_bytes += strlen(value);
    const Tag tag = {kept(metadata, arena_format(&metadata->arena, "%s", plain)),
                     kept(metadata, arena_format(&metadata->arena, "%s", value)), NULL};
    *link = tag.key && tag.value ? kept(metadata, ARENA_NEW(&metadata->arena, Tag, 1)) : NULL;
    if (*link)
        **link = tag;
}

const Tag* metadata_find_tag(const Metadata* metadata, const char* key)
{
    const Tag* tag = metadata->tags;
    while (tag && !text_equal(tag->key, key))
        tag = tag->next;
    return tag;
}

Mark* metadata_find_mark(Mark* list, uint64_t id)
{
    while (list && list->id != id)
        list = list->next;
    return list;
}

bool tag_is_first(const Metadata* metadata, const Tag* tag)
{
    return metadata_find_tag(metadata, tag->key) == tag;
}

void tag_put_values(FILE* stream, const Tag* tag)
{
    fputs(tag->value, stream);
    for (const Tag* more = tag->next; more; more = more->next)
        if (text_equal(more->key, tag->key))
            fprintf(stream, ";%s", more->value);
}

static uint64_t scaled(uint64_t frame, double ratio)
{
    return ratio == 1 ? frame : (uint64_t)fmin(round((double)frame * ratio), 0x1p62);
}

/* A loop that is cut off would click, so it goes. */
static void fit_marks(Mark** list, double ratio, uint64_t frames, bool whole)
{
    while (*list) {
        Mark* mark = *list;
        const uint64_t end = scaled(mark->frame + mark->frames, ratio);
        mark->frame = scaled(mark->frame, ratio);
        if (mark->frame > frames || (whole && (end <= mark->frame || end - 1 > frames))) {
            *list = mark->next;
            continue;
        }
        mark->frames = (end < frames ? end : frames) - mark->frame;
        list = &mark->next;
    }
}

void metadata_fit(Metadata* metadata, double rate_hz, uint64_t frames)
{
    const double ratio = metadata->rate_hz > 0 ? rate_hz / metadata->rate_hz : 1;
    metadata->rate_hz = rate_hz;
    metadata->origin = scaled(metadata->origin, ratio);
    fit_marks(&metadata->markers, ratio, frames, false);
    fit_marks(&metadata->loops, ratio, frames, true);
    for (Verbatim** link = &metadata->chunks; *link;)
        if (ratio != 1 && (*link)->counts_frames)
            *link = (*link)->next;
        else
            link = &(*link)->next;
}
