#include "file/metadata/comments.h"

#include "util/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#define LAYOUT "WAVEFORMATEXTENSIBLE_CHANNEL_MASK"
#define CHAPTER "CHAPTER"

enum { MOST_CHAPTERS = 1000 };

void comments_read(Metadata* metadata, Bytes packet)
{
    packet.big = false;
    bytes_take(&packet, bytes_take_number(&packet, 4)); /* the encoder's name */
    uint64_t count = bytes_take_number(&packet, 4);
    for (int i = 0; count-- && packet.size && i < METADATA_MOST_ITEMS; i++) {
        Bytes value = bytes_take(&packet, bytes_take_number(&packet, 4));
        const unsigned char* equals = value.size ? memchr(value.at, '=', value.size) : NULL;
        if (!equals)
            continue;
        const char* key = metadata_text(metadata, bytes_take(&value, (size_t)(equals - value.at)));
        bytes_take(&value, 1);
        const char* text = metadata_text(metadata, value);
        if (text_alike(key, LAYOUT))
            metadata->order = speakers_of_mask(strtoull(text, NULL, 16), metadata->channels);
        metadata_add_tag(metadata, key, text);
    }
}

static void remove_tag(Metadata* metadata, const Tag* tag)
{
    Tag** link = &metadata->tags;
    while (*link && *link != tag)
        link = &(*link)->next;
    if (*link)
        *link = (*link)->next;
}

/* NULL unless there is such a tag, and it holds a whole number. */
static const Tag* find_number(const Metadata* metadata, const char* key, uint64_t* number)
{
    const Tag* tag = metadata_find_tag(metadata, key);
    if (!tag || strlen(tag->value) > 18 || tag->value[strspn(tag->value, "0123456789")])
        return NULL;
    *number = strtoull(tag->value, NULL, 10);
    return tag;
}

static void interpret_loop(Metadata* metadata)
{
    uint64_t first = 0, frames = 0, end = 0;
    const Tag* tags[] = {find_number(metadata, "LOOPSTART", &first),
                         find_number(metadata, "LOOPLENGTH", &frames),
                         find_number(metadata, "LOOPEND", &end)};
    frames = frames || end < first ? frames : end - first;
    if (!tags[0] || !frames)
        return;
    if (!metadata->loops)
        metadata_add_mark(metadata, &metadata->loops, (Mark){.frame = first, .frames = frames});
    for (size_t i = 0; i < sizeof tags / sizeof(const Tag*); i++)
        remove_tag(metadata, tags[i]);
}

/* Such as 01:02:03.5; or -1. */
static double read_clock(const char* text)
{
    double seconds = 0;
    for (int i = 0; i < 3; i++) {
        double part = 0;
        const size_t length = text_read_number(text, &part);
        if (!length || text[length] != (i < 2 ? ':' : '\0') || !(part < 1e6))
            return -1;
        seconds = 60 * seconds + part;
        text += length + 1;
    }
    return seconds;
}

static void interpret_chapters(Metadata* metadata)
{
    const bool had_markers = metadata->markers != NULL;
    for (uint32_t number = 0; metadata->tags && !had_markers && number < MOST_CHAPTERS; number++) {
        char key[32];
        const int length = snprintf(key, sizeof key, CHAPTER "%03u", number);
        const Tag* time = metadata_find_tag(metadata, key);
        const double seconds = time ? read_clock(time->value) : -1;
        if (seconds < 0)
            continue;
        snprintf(key + length, sizeof key - (size_t)length, "NAME");
        const Tag* name = metadata_find_tag(metadata, key);
        metadata_add_mark(metadata, &metadata->markers,
                          (Mark){.frame = (uint64_t)llround(seconds * metadata->rate_hz),
                                 .id = number + 1,
                                 .label = name ? name->value : NULL});
        remove_tag(metadata, time);
        remove_tag(metadata, name);
    }
}

void comments_interpret(Metadata* metadata)
{
    uint64_t origin = 0;
    const Tag* tag = find_number(metadata, COMMENT_ORIGIN, &origin);
    metadata->origin = metadata->has_origin ? metadata->origin : origin;
    metadata->has_origin |= tag != NULL;
    remove_tag(metadata, tag);
    interpret_loop(metadata);
    interpret_chapters(metadata);
}

typedef struct Putting {
    bool (*put)(void* data, const char* key, const char* value);
    void* data;
} Putting;

static bool put_number(Putting to, const char* key, uint64_t number)
{
    char text[24];
    snprintf(text, sizeof text, "%" PRIu64, number);
    return to.put(to.data, key, text);
}

/* Readers take no more than milliseconds. */
static bool put_chapters(const Metadata* metadata, Putting to)
{
    bool ok = true;
    uint32_t number = 0;
    for (const Mark* marker = metadata->markers; ok && marker && number < MOST_CHAPTERS;
         marker = marker->next, number++) {
        const long long ms = llround(1000 * (double)marker->frame / metadata->rate_hz);
        char key[32], name[32], time[48];
        snprintf(key, sizeof key, CHAPTER "%03u", number);
        snprintf(name, sizeof name, CHAPTER "%03uNAME", number);
        snprintf(time, sizeof time, "%02lld:%02lld:%02lld.%03lld", ms / 3600000, ms / 60000 % 60,
                 ms / 1000 % 60, ms % 1000);
        ok = to.put(to.data, key, time) &&
             (!marker->label || !marker->label[0] || to.put(to.data, name, marker->label));
    }
    return ok;
}

bool comments_each(const Metadata* metadata, bool with_layout,
                   bool (*put)(void* data, const char* key, const char* value), void* data)
{
    const Putting to = {put, data};
    for (const Tag* tag = metadata->tags; tag; tag = tag->next)
        if (!put(data, tag->key, tag->value))
            return false;
    char mask[16];
    snprintf(mask, sizeof mask, "0x%04X", metadata->speakers);
    const Mark* loop = metadata->loops;
    return (!with_layout || speakers_go_without_saying(metadata->speakers) ||
            put(data, LAYOUT, mask)) &&
           (!metadata->has_origin || put_number(to, COMMENT_ORIGIN, metadata->origin)) &&
           (!loop || (put_number(to, "LOOPSTART", loop->frame) &&
                      put_number(to, "LOOPLENGTH", loop->frames))) &&
           put_chapters(metadata, to);
}
