#include "file/metadata/id3.h"

#include "file/chunk.h"
#include "file/metadata/comments.h"
#include "util/text.h"

#include <inttypes.h>

enum { LATIN_1, UTF_16, UTF_16_BIG, UTF_8 };
enum { UNSYNCHRONISED = 0x80, EXTENDED = 0x40, FOOTER = 0x10 };

/* Seven bits to a byte. */
static uint64_t safe_number(const unsigned char* at)
{
    uint64_t value = 0;
    for (int i = 0; i < 4; i++)
        value = value << 7 | (at[i] & 0x7fU);
    return value;
}

uint64_t id3_size(const unsigned char head[ID3_HEAD_BYTES])
{
    if (memcmp(head, "ID3", 3) != 0)
        return 0;
    return safe_number(head + 6) + (head[5] & FOOTER ? 2 * ID3_HEAD_BYTES : ID3_HEAD_BYTES);
}

/* ---- Reading ---- */

static const char* take_wide_text(Metadata* metadata, Bytes* body)
{
    size_t length = 0;
    while (length + 1 < body->size && (body->at[length] || body->at[length + 1]))
        length += 2;
    Bytes units = bytes_take(body, length);
    bytes_take(body, 2);
    if (bytes_start_with(units, "\xff\xfe") || bytes_start_with(units, "\xfe\xff"))
        body->big = units.big = *bytes_take(&units, 2).at == 0xfe;
    char *text = ARENA_NEW(&metadata->arena, char, 2 * length + 1), *end = text;
    metadata->out_of_memory |= !text;
    while (text && units.size) {
        unsigned code = (unsigned)bytes_take_number(&units, 2);
        if (code >> 10 == 0x36 && units.size)
            code =
                0x10000 + ((code & 0x3ff) << 10 | ((unsigned)bytes_take_number(&units, 2) & 0x3ff));
        end += text_put_character(end, code >> 11 == 0x1b ? 0xfffd : code);
    }
    return text ? text : "";
}

static const char* take_text(Metadata* metadata, Bytes* body, uint64_t encoding)
{
    if (encoding == UTF_16 || encoding == UTF_16_BIG)
        return take_wide_text(metadata, body);
    const size_t length = body->size ? strnlen((const char*)body->at, body->size) : 0;
    return metadata_text(metadata, bytes_take(body, length + 1));
}

static bool has_language(const char* name)
{
    return text_equal(name, "COMM") || text_equal(name, "USLT");
}

/* `first_own` is the link after the tags from before this ID3 tag. */
static void read_frame(Metadata* metadata, const char* name, Bytes body, Tag* const* first_own)
{
    const TagName* known = tag_names;
    while (known->key && !(known->id3 && text_equal(known->id3, name)))
        known++;
    const char* key = known->key ? known->key : name;
    const uint64_t encoding = bytes_take_number(&body, 1);
    bytes_take(&body, has_language(name) ? 3 : 0);
    if (has_language(name) || text_equal(name, "TXXX")) {
        const char* description = take_text(metadata, &body, encoding);
        key = description[0] && !text_equal(name, "USLT") ? description : key;
    }
    for (const Tag* tag = metadata->tags; tag != *first_own; tag = tag->next)
        if (text_alike(tag->key, key))
            return;
    for (int i = 0; body.size && i < METADATA_MOST_ITEMS; i++)
        metadata_add_tag(metadata, key, take_text(metadata, &body, encoding));
}

/* Pictures are passed over unread. So is a frame that is compressed or otherwise encoded. */
void id3_read(Metadata* metadata, ByteReader* reader, uint64_t offset)
{
    unsigned char head[ID3_HEAD_BYTES + 4] = {0};
    byte_reader_read(reader, offset, head, sizeof head);
    const uint64_t end = offset + id3_size(head);
    const bool latest = head[3] == 4;
    if ((!latest && head[3] != 3) || head[5] & UNSYNCHRONISED)
        return;
    Tag** first_own = &metadata->tags;
    while (*first_own)
        first_own = &(*first_own)->next;
    uint64_t at = offset + ID3_HEAD_BYTES;
    if (head[5] & EXTENDED)
        at += latest ? safe_number(head + ID3_HEAD_BYTES)
                     : 4 + bytes_number_at(head + ID3_HEAD_BYTES, 4, true);
    for (int i = 0; i < METADATA_MOST_ITEMS && at + ID3_HEAD_BYTES <= end; i++) {
        if (byte_reader_read(reader, at, head, ID3_HEAD_BYTES) != ID3_HEAD_BYTES || !head[0])
            return;
        const uint64_t size = latest ? safe_number(head + 4) : bytes_number_at(head + 4, 4, true);
        char name[5] = "";
        memcpy(name, head, 4);
        at += ID3_HEAD_BYTES + size;
        if (at <= end && !head[9] && (name[0] == 'T' || has_language(name)))
            read_frame(metadata, name, metadata_load(metadata, reader, at - size, size, true),
                       first_own);
    }
}

/* ---- Writing ---- */

/* Fills in the size at `field`, of what has been written from `start` on. */
static void end_part(FILE* stream, long field, long start)
{
    const long end = ftell(stream);
    fseek(stream, field, SEEK_SET);
    for (int shift = 21; shift >= 0; shift -= 7)
        fputc((int)((end - start) >> shift & 0x7f), stream);
    fseek(stream, end, SEEK_SET);
}

static void put_frame(FILE* stream, const char* name, const Tag* tag)
{
    const long begun = chunk_begin(stream, name ? name : "TXXX");
    bytes_put_number(stream, UTF_8, 3, true); /* after two bytes of flags */
    if (!name || has_language(name))
        fprintf(stream, "%s%c", name ? "XXX" : tag->key, 0);
    tag_put_values(stream, tag);
    end_part(stream, begun - 4, begun + 2);
}

void id3_put(FILE* stream, const Metadata* metadata, bool with_origin)
{
    fwrite("ID3\4\0\0\0\0\0", 1, ID3_HEAD_BYTES, stream);
    const long start = ftell(stream);
    for (const Tag* tag = metadata->tags; tag; tag = tag->next)
        if (tag_is_first(metadata, tag))
            put_frame(stream, tag_name_of(metadata, tag).id3, tag);
    char origin[24];
    snprintf(origin, sizeof origin, "%" PRIu64, metadata->origin);
    if (with_origin)
        put_frame(stream, NULL, &(Tag){COMMENT_ORIGIN, origin, NULL});
    end_part(stream, start - 4, start);
}
