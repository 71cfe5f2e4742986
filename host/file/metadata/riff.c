#include "file/metadata/chunks.h"

#include "file/metadata/id3.h"
#include "util/text.h"

#include <math.h>

/* Places in the chunk `bext`, from EBU Tech 3285. */
enum {
    BEXT_ORIGIN = 338,
    BEXT_VERSION = 346,
    BEXT_LOUDNESS = 412,
    BEXT_RESERVED = 422,
    BEXT_BYTES = 602
};
enum { CUE_BYTES = 24, LOOP_BYTES = 24 };

/* ---- Reading ---- */

void riff_read_layout(Metadata* metadata, Bytes format)
{
    const bool extensible = bytes_take_number(&format, 2) == 0xfffe;
    bytes_take(&format, 18);
    if (extensible)
        metadata->order = speakers_of_mask(bytes_take_number(&format, 4), metadata->channels);
}

/* Labels may come before their points. */
static Mark* marker_with(Metadata* metadata, uint64_t id)
{
    Mark* marker = metadata_find_mark(metadata->markers, id);
    return marker ? marker
                  : metadata_add_mark(metadata, &metadata->markers,
                                      (Mark){.id = (uint32_t)id, .frame = UINT64_MAX});
}

static void read_cues(Metadata* metadata, Bytes body)
{
    for (uint64_t count = bytes_take_number(&body, 4); count && body.size >= CUE_BYTES; count--) {
        Mark* marker = marker_with(metadata, bytes_take_number(&body, 4));
        bytes_take(&body, 16);
        if (!marker)
            return;
        marker->frame = bytes_take_number(&body, 4);
    }
}

static void read_label(Metadata* metadata, Bytes name, Bytes body)
{
    Mark* marker = marker_with(metadata, bytes_take_number(&body, 4));
    if (marker && bytes_start_with(name, "labl"))
        marker->label = metadata_text(metadata, body);
    if (marker && bytes_start_with(name, "note"))
        marker->note = metadata_text(metadata, body);
    if (marker && bytes_start_with(name, "ltxt"))
        marker->frames = bytes_take_number(&body, 4);
}

static void read_info(Metadata* metadata, Bytes name, Bytes body)
{
    const TagName* known = tag_names;
    while (known->key && !(known->info && bytes_start_with(name, known->info)))
        known++;
    metadata_add_tag(metadata, known->key ? known->key : metadata_text(metadata, name),
                     metadata_text(metadata, body));
}

/* Some writers leave out the byte that pads an odd size. */
static void read_list(Metadata* metadata, Bytes list)
{
    const Bytes kind = bytes_take(&list, 4);
    for (int i = 0; list.size >= 8 && i < 3 * METADATA_MOST_ITEMS; i++) {
        const Bytes name = bytes_take(&list, 4);
        const Bytes body = bytes_take(&list, bytes_take_number(&list, 4));
        bytes_take(&list, body.size % 2 && list.size && !*list.at);
        if (bytes_start_with(kind, "INFO"))
            read_info(metadata, name, body);
        if (bytes_start_with(kind, "adtl"))
            read_label(metadata, name, body);
    }
}

/* A loop's end is its last frame. */
static void read_sampler(Metadata* metadata, Bytes body)
{
    bytes_take(&body, 12);
    metadata->has_root = true;
    metadata->root_note = (double)(bytes_take_number(&body, 4) % 128);
    metadata->root_note += ldexp((double)bytes_take_number(&body, 4), -32);
    bytes_take(&body, 8);
    uint64_t count = bytes_take_number(&body, 4);
    for (bytes_take(&body, 4); count && body.size >= LOOP_BYTES; count--) {
        Mark loop = {.id = (uint32_t)bytes_take_number(&body, 4)};
        loop.loop_kind = (uint32_t)bytes_take_number(&body, 4);
        loop.frame = bytes_take_number(&body, 4);
        const uint64_t last = bytes_take_number(&body, 4);
        bytes_take(&body, 4);
        loop.loop_count = (uint32_t)bytes_take_number(&body, 4);
        loop.frames = last + 1 - loop.frame;
        if (last >= loop.frame && !metadata_add_mark(metadata, &metadata->loops, loop))
            return;
    }
}

static const Verbatim* find_verbatim(const Metadata* metadata, const char* name)
{
    const Verbatim* chunk = metadata->chunks;
    while (chunk && memcmp(chunk->name, name, 4) != 0)
        chunk = chunk->next;
    return chunk;
}

static void keep_verbatim(Metadata* metadata, const Chunk* chunk, Bytes body)
{
    if (body.big || find_verbatim(metadata, (const char*)chunk->head) ||
        (chunk_is(chunk, "bext") && body.size < BEXT_BYTES))
        return;
    Verbatim* kept = ARENA_NEW(&metadata->arena, Verbatim, 1);
    metadata->out_of_memory |= !kept;
    if (!kept)
        return;
    *kept = (Verbatim){.body = body,
                       .counts_frames = chunk_is(chunk, "iXML") || chunk_is(chunk, "cart"),
                       .next = metadata->chunks};
    memcpy(kept->name, chunk->head, 4);
    metadata->chunks = kept;
    if (chunk_is(chunk, "bext")) {
        metadata->has_origin = true;
        metadata->origin = bytes_number_at(body.at + BEXT_ORIGIN, 8, false);
    }
}

static void read_chunk(Metadata* metadata, ByteReader* reader, const Chunk* chunk, bool big)
{
    static const struct {
        const char* name;
        void (*read)(Metadata* metadata, Bytes body);
    } kinds[] = {{"fmt ", riff_read_layout},
                 {"LIST", read_list},
                 {"cue ", read_cues},
                 {"smpl", read_sampler},
                 {"bext", NULL},
                 {"iXML", NULL},
                 {"cart", NULL},
                 {"acid", NULL},
                 {"inst", NULL}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        if (!chunk_is(chunk, kinds[i].name))
            continue;
        const Bytes body = metadata_load(metadata, reader, chunk->offset, chunk->size, big);
        if (kinds[i].read)
            kinds[i].read(metadata, body);
        else
            keep_verbatim(metadata, chunk, body);
    }
}

/* ID3 comes last, and only adds the keys that the list lacks. */
void riff_read_metadata(Metadata* metadata, ByteReader* reader, bool big)
{
    uint64_t long_size = 0, id3 = 0;
    Chunk chunk = {.offset = CHUNK_FIRST};
    for (int i = 0; i < CHUNK_MOST && chunk_read_next(reader, &chunk, big); i++) {
        if (chunk_is(&chunk, "ds64"))
            long_size = bytes_number_at(chunk.body + 8, 8, false) % INT64_MAX;
        if (chunk_is(&chunk, "data") && chunk.size == UINT32_MAX)
            chunk.size = long_size;
        if (chunk_is(&chunk, "data") && (!reader->seekable || !chunk.size))
            break;
        id3 = chunk_is(&chunk, "id3 ") || chunk_is(&chunk, "ID3 ") ? chunk.offset : id3;
        read_chunk(metadata, reader, &chunk, big);
    }
    if (id3)
        id3_read(metadata, reader, id3);
    for (Mark** link = &metadata->markers; *link;)
        if ((*link)->frame == UINT64_MAX)
            *link = (*link)->next;
        else
            link = &(*link)->next;
}

/* ---- Writing ---- */

static void put_words(FILE* stream, const uint64_t* words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        bytes_put_number(stream, words[i] < UINT32_MAX ? words[i] : UINT32_MAX, 4, false);
}

#define PUT_WORDS(stream, ...)                                                                     \
    put_words(stream, (const uint64_t[]){__VA_ARGS__},                                             \
              sizeof(const uint64_t[]){__VA_ARGS__} / sizeof(uint64_t))

/* The loudness that it gave is that of the input, and becomes "not measured". */
static void put_broadcast(FILE* stream, const Metadata* metadata)
{
    const Verbatim* own = find_verbatim(metadata, "bext");
    unsigned char fixed[BEXT_BYTES] = {0};
    if (own)
        memcpy(fixed, own->body.at, sizeof fixed);
    bytes_set_number(fixed + BEXT_ORIGIN, metadata->origin, 8, false);
    for (int at = BEXT_LOUDNESS; fixed[BEXT_VERSION] >= 2 && at < BEXT_RESERVED; at += 2)
        bytes_set_number(fixed + at, INT16_MAX, 2, false);
    const long begun = chunk_begin(stream, "bext");
    fwrite(fixed, 1, sizeof fixed, stream);
    if (own)
        fwrite(own->body.at + BEXT_BYTES, 1, own->body.size - BEXT_BYTES, stream);
    chunk_end(stream, begun, false);
}

static void put_label(FILE* stream, const char* name, const Mark* marker, const char* text)
{
    if (!text || !text[0])
        return;
    const long begun = chunk_begin(stream, name);
    PUT_WORDS(stream, marker->id);
    fwrite(text, 1, strlen(text) + 1, stream);
    chunk_end(stream, begun, false);
}

static void put_markers(FILE* stream, const Mark* markers)
{
    uint64_t count = 0;
    bool described = false;
    for (const Mark* marker = markers; marker; marker = marker->next, count++)
        described |= marker->label || marker->note || marker->frames;
    long begun = chunk_begin(stream, "cue ");
    PUT_WORDS(stream, count);
    for (const Mark* marker = markers; marker; marker = marker->next) {
        PUT_WORDS(stream, marker->id, marker->frame);
        fputs("data", stream);
        PUT_WORDS(stream, 0, 0, marker->frame);
    }
    chunk_end(stream, begun, false);
    if (!described)
        return;
    begun = chunk_begin(stream, "LIST");
    fputs("adtl", stream);
    for (const Mark* marker = markers; marker; marker = marker->next)
        put_label(stream, "labl", marker, marker->label);
    for (const Mark* marker = markers; marker; marker = marker->next) {
        put_label(stream, "note", marker, marker->note);
        if (!marker->frames)
            continue;
        const long region = chunk_begin(stream, "ltxt");
        PUT_WORDS(stream, marker->id, marker->frames);
        fputs("rgn ", stream);
        PUT_WORDS(stream, 0, 0);
        chunk_end(stream, region, false);
    }
    chunk_end(stream, begun, false);
}

static void put_sampler(FILE* stream, const Metadata* metadata)
{
    uint64_t count = 0;
    for (const Mark* loop = metadata->loops; loop; loop = loop->next)
        count++;
    const double note = metadata->has_root ? metadata->root_note : 60;
    const long begun = chunk_begin(stream, "smpl");
    PUT_WORDS(stream, 0, 0, (uint64_t)(1e9 / metadata->rate_hz), (uint64_t)note,
              (uint64_t)ldexp(note - floor(note), 32), 0, 0, count, 0);
    for (const Mark* loop = metadata->loops; loop; loop = loop->next)
        PUT_WORDS(stream, loop->id, loop->loop_kind, loop->frame, loop->frame + loop->frames - 1, 0,
                  loop->loop_count);
    chunk_end(stream, begun, false);
}

/* A field that basin has no key for keeps its own name, which starts with an I. */
static const char* info_of(const Metadata* metadata, const Tag* tag)
{
    const TagName name = tag_name_of(metadata, tag);
    return name.key || tag->key[0] != 'I' || strlen(tag->key) != 4 ? name.info : tag->key;
}

/* The list has fields for only some keys. If there are others, ID3 holds them all. */
static void put_tags(FILE* stream, const Metadata* metadata)
{
    long list = 0;
    bool others = false;
    for (const Tag* tag = metadata->tags; tag; tag = tag->next) {
        const char* info = info_of(metadata, tag);
        others |= !info;
        if (!info || !tag_is_first(metadata, tag))
            continue;
        if (!list) {
            list = chunk_begin(stream, "LIST");
            fputs("INFO", stream);
        }
        const long begun = chunk_begin(stream, info);
        tag_put_values(stream, tag);
        fputc(0, stream);
        chunk_end(stream, begun, false);
    }
    if (list)
        chunk_end(stream, list, false);
    if (!others)
        return;
    const long begun = chunk_begin(stream, "id3 ");
    id3_put(stream, metadata, false);
    chunk_end(stream, begun, false);
}

void riff_put_metadata(FILE* stream, const Metadata* metadata)
{
    if (metadata->has_origin)
        put_broadcast(stream, metadata);
    for (const Verbatim* chunk = metadata->chunks; chunk; chunk = chunk->next) {
        if (text_equal(chunk->name, "bext") || !chunk->body.size)
            continue;
        const long begun = chunk_begin(stream, chunk->name);
        fwrite(chunk->body.at, 1, chunk->body.size, stream);
        chunk_end(stream, begun, false);
    }
    if (metadata->markers)
        put_markers(stream, metadata->markers);
    if (metadata->loops || metadata->has_root)
        put_sampler(stream, metadata);
    put_tags(stream, metadata);
}
