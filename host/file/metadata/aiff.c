#include "file/metadata/chunks.h"

#include "file/metadata/id3.h"

#include <math.h>

enum { LOOPS = 2 /* sustain and release */, LONGEST_LABEL = 255, LAYOUT_BY_BITMAP = 1 << 16 };

static const TagName texts[] = {{"TITLE", "NAME", NULL},
                                {"ARTIST", "AUTH", NULL},
                                {"COPYRIGHT", "(c) ", NULL},
                                {"COMMENT", "ANNO", NULL}};

enum { TEXTS = sizeof texts / sizeof *texts };

/* ---- Reading ---- */

static void read_markers(Metadata* metadata, Bytes body)
{
    for (uint64_t count = bytes_take_number(&body, 2); count && body.size >= 7; count--) {
        Mark marker = {.id = (uint32_t)bytes_take_number(&body, 2)};
        marker.frame = bytes_take_number(&body, 4);
        const uint64_t length = bytes_take_number(&body, 1);
        marker.label = metadata_text(metadata, bytes_take(&body, length));
        bytes_take(&body, 1 - length % 2);
        if (!metadata_add_mark(metadata, &metadata->markers, marker))
            return;
    }
}

static void remove_marker(Metadata* metadata, uint64_t id)
{
    Mark** link = &metadata->markers;
    while (*link && (*link)->id != id)
        link = &(*link)->next;
    if (*link)
        *link = (*link)->next;
}

/* A loop lies between two markers, which then are no more than its ends. */
static void read_instrument(Metadata* metadata, Bytes body)
{
    const double note = (double)(bytes_take_number(&body, 1) % 128);
    const double cents = (int8_t)bytes_take_number(&body, 1);
    metadata->has_root = true;
    metadata->root_note = fmax(0, note - cents / 100);
    bytes_take(&body, 6);
    uint64_t used[2 * LOOPS], count = 0;
    for (uint32_t i = 0; i < LOOPS; i++) {
        const uint64_t mode = bytes_take_number(&body, 2);
        const Mark* first = metadata_find_mark(metadata->markers, bytes_take_number(&body, 2));
        const Mark* end = metadata_find_mark(metadata->markers, bytes_take_number(&body, 2));
        if (!mode || !first || !end || end->frame <= first->frame)
            continue;
        metadata_add_mark(metadata, &metadata->loops,
                          (Mark){.frame = first->frame,
                                 .frames = end->frame - first->frame,
                                 .id = 0x10000 + i, /* no marker's */
                                 .loop_kind = mode == 2 ? LOOP_ALTERNATING : LOOP_FORWARD});
        used[count++] = first->id;
        used[count++] = end->id;
    }
    while (count)
        remove_marker(metadata, used[--count]);
}

/* ID3 comes first, since it knows its encoding. */
void aiff_read_metadata(Metadata* metadata, ByteReader* reader)
{
    Bytes bodies[TEXTS] = {0}, instrument = {0};
    Chunk chunk = {.offset = CHUNK_FIRST};
    for (int i = 0; i < CHUNK_MOST && chunk_read_next(reader, &chunk, true); i++) {
        if (chunk_is(&chunk, "SSND") && (!reader->seekable || chunk.size <= 8))
            break;
        if (chunk_is(&chunk, "ID3 ") || chunk_is(&chunk, "id3 "))
            id3_read(metadata, reader, chunk.offset);
        Bytes own = {0}, *body = chunk_is(&chunk, "INST") ? &instrument : NULL;
        body = chunk_is(&chunk, "MARK") || chunk_is(&chunk, "CHAN") ? &own : body;
        for (size_t k = 0; k < TEXTS; k++)
            body = chunk_is(&chunk, texts[k].info) && !bodies[k].size ? &bodies[k] : body;
        if (body)
            *body = metadata_load(metadata, reader, chunk.offset, chunk.size, true);
        if (chunk_is(&chunk, "MARK"))
            read_markers(metadata, own);
        if (chunk_is(&chunk, "CHAN"))
            metadata->order = speakers_of_core_audio(own, metadata->channels);
        /* Only ffmpeg puts it first, and leaves the samples in WAV's order whatever it says. */
        if (chunk_is(&chunk, "CHAN") && i == 0)
            metadata->order = speakers_of_mask(metadata->order.speakers, metadata->channels);
    }
    for (size_t k = 0; k < TEXTS; k++)
        if (!metadata_find_tag(metadata, texts[k].key))
            metadata_add_tag(metadata, texts[k].key, metadata_text(metadata, bodies[k]));
    if (instrument.size)
        read_instrument(metadata, instrument);
}

/* ---- Writing ---- */

/* A label is cut between two characters. */
static void put_marker(FILE* stream, uint64_t id, uint64_t frame, const char* label)
{
    size_t length = strnlen(label, LONGEST_LABEL);
    while (length && (label[length] & 0xc0) == 0x80)
        length--;
    bytes_put_number(stream, id, 2, true);
    bytes_put_number(stream, frame < UINT32_MAX ? frame : UINT32_MAX, 4, true);
    fputc((int)length, stream);
    fwrite(label, 1, length, stream);
    fwrite("", 1, 1 - length % 2, stream);
}

/* The ends of the loops come first, with the ids from 1. */
static void put_markers(FILE* stream, const Metadata* metadata)
{
    uint64_t count = 0, id = 0;
    for (const Mark* loop = metadata->loops; loop && count < 2 * (uint64_t)LOOPS; loop = loop->next)
        count += 2;
    const uint64_t ends = count;
    for (const Mark* marker = metadata->markers; marker; marker = marker->next)
        count++;
    const long begun = chunk_begin(stream, "MARK");
    bytes_put_number(stream, count, 2, true);
    for (const Mark* loop = metadata->loops; loop && id < ends; loop = loop->next) {
        put_marker(stream, ++id, loop->frame, "beg loop");
        put_marker(stream, ++id, loop->frame + loop->frames, "end loop");
    }
    for (const Mark* marker = metadata->markers; marker; marker = marker->next)
        put_marker(stream, ++id, marker->frame, marker->label ? marker->label : "");
    chunk_end(stream, begun, true);
}

static void put_instrument(FILE* stream, const Metadata* metadata)
{
    static const unsigned char all_keys_and_no_gain[] = {0, 127, 1, 127, 0, 0};
    const double note = metadata->has_root ? metadata->root_note : 60;
    const double base = fmin(round(note), 127);
    const long begun = chunk_begin(stream, "INST");
    fputc((int)base, stream);
    fputc((int)lround(100 * (base - note)), stream);
    fwrite(all_keys_and_no_gain, 1, sizeof all_keys_and_no_gain, stream);
    const Mark* loop = metadata->loops;
    for (uint64_t i = 0; i < LOOPS; i++, loop = loop ? loop->next : NULL) {
        bytes_put_number(stream, !loop ? 0 : loop->loop_kind == LOOP_ALTERNATING ? 2 : 1, 2, true);
        bytes_put_number(stream, loop ? 2 * i + 1 : 0, 2, true);
        bytes_put_number(stream, loop ? 2 * i + 2 : 0, 2, true);
    }
    chunk_end(stream, begun, true);
}

void aiff_put_metadata(FILE* stream, const Metadata* metadata)
{
    if (!speakers_go_without_saying(metadata->speakers)) {
        const long begun = chunk_begin(stream, "CHAN");
        bytes_put_number(stream, LAYOUT_BY_BITMAP, 4, true);
        bytes_put_number(stream, metadata->speakers, 4, true);
        bytes_put_number(stream, 0, 4, true);
        chunk_end(stream, begun, true);
    }
    if (metadata->markers || metadata->loops)
        put_markers(stream, metadata);
    if (metadata->loops || metadata->has_root)
        put_instrument(stream, metadata);
    for (size_t k = 0; k < TEXTS; k++) {
        const Tag* tag = metadata_find_tag(metadata, texts[k].key);
        if (!tag || strlen(tag->value) > LONGEST_LABEL) /* libsndfile would refuse a long one */
            continue;
        const long begun = chunk_begin(stream, texts[k].info);
        fputs(tag->value, stream);
        chunk_end(stream, begun, true);
    }
    if (!metadata->tags && !metadata->has_origin)
        return;
    const long begun = chunk_begin(stream, "ID3 ");
    id3_put(stream, metadata, metadata->has_origin);
    chunk_end(stream, begun, true);
}
