/* All that a sound file holds besides its samples, in no format's own terms. */
#ifndef BASIN_FILE_METADATA_METADATA_H
#define BASIN_FILE_METADATA_METADATA_H

#include "file/byte_reader.h"
#include "file/metadata/speakers.h"
#include "util/arena.h"

enum {
    METADATA_MOST_BYTES = 1 << 22, /* of one chunk or tag, and of all tags together */
    METADATA_MOST_ITEMS = 4096,    /* tags, markers or loops */
};

/* The key is as a Vorbis comment has it, in capitals, and may come again. The value is UTF-8. */
typedef struct Tag {
    const char *key, *value;
    struct Tag* next;
} Tag;

typedef enum LoopKind { LOOP_FORWARD, LOOP_ALTERNATING, LOOP_BACKWARD } LoopKind;

/* A marker, a region or a loop. */
typedef struct Mark {
    uint64_t frame, frames;
    uint32_t id;
    const char *label, *note; /* or NULL */
    uint32_t loop_kind, loop_count;
    struct Mark* next;
} Mark;

/* A chunk of WAV that is copied whole. */
typedef struct Verbatim {
    char name[5];
    Bytes body;
    bool counts_frames; /* so that it is wrong at another rate */
    struct Verbatim* next;
} Verbatim;

/* Zeroed, it holds nothing. Lists are in the file's order. */
typedef struct Metadata {
    Arena arena;
    double rate_hz;
    uint32_t channels, speakers;
    SpeakerOrder order; /* as it was read */
    Tag* tags;
    size_t tag_bytes;
    Mark *markers, *loops;
    bool has_root, has_origin;
    double root_note; /* of a sample, with its fraction */
    uint64_t origin;  /* the first frame's place after midnight: BWF's time reference */
    Verbatim* chunks;
    bool out_of_memory, incomplete; /* something was beyond the limits above */
} Metadata;

/* read.c: what a file's own chunks or comments hold; of a pipe, those before the samples. The
   rate and the channels are set. What is damaged is passed over. */
void metadata_read(Metadata* metadata, ByteReader* reader);

/* For a result at that rate, which ends after `frames`. */
void metadata_fit(Metadata* metadata, double rate_hz, uint64_t frames);

/* ---- For the formats ---- */

/* These give nothing if it is too much, and note that. */
Bytes metadata_load(Metadata* metadata, ByteReader* reader, uint64_t offset, uint64_t size,
                    bool big);
Mark* metadata_add_mark(Metadata* metadata, Mark** list, Mark mark);

/* Up to the first 0. What is not UTF-8 is taken for Latin-1. Never NULL. */
const char* metadata_text(Metadata* metadata, Bytes bytes);

/* A tag that describes the file and not the music, such as its encoder or its gain, is dropped. */
void metadata_add_tag(Metadata* metadata, const char* key, const char* value);

const Tag* metadata_find_tag(const Metadata* metadata, const char* key);
Mark* metadata_find_mark(Mark* list, uint64_t id);

/* For a format with one field for each key: whether this is its key's first tag, and all of that
   key's values. */
bool tag_is_first(const Metadata* metadata, const Tag* tag);
void tag_put_values(FILE* stream, const Tag* tag);

/* A key in the three families of formats. The last two are NULL where there is no field for it. */
typedef struct TagName {
    const char *key, *info, *id3;
} TagName;

/* Ends with a zeroed one. */
extern const TagName tag_names[];

/* A key that the table lacks has no fields. */
TagName tag_name_of(const Metadata* metadata, const Tag* tag);

#endif
