#include "file/midi/framing.h"

#include "util/midi.h"

#include <string.h>

enum { CHUNK_HEAD = 8, RIFF_HEAD = 20, SYSEX = 0xf0, ESCAPE = 0xf7, MOST_DELTA = (1 << 28) - 1 };

typedef struct Framing {
    const char* path;
    const uint8_t *start, *at, *end; /* `end` is that of the chunk */
    FILE* copy;
    uint32_t smpte_tempo; /* 0 if the file counts in beats */
    Error* error;
} Framing;

/* One track, as far as it has been read. */
typedef struct Track {
    uint64_t ticks, copied_ticks;
    uint8_t status;
    bool ended;
} Track;

static bool damaged(const Framing* self, const char* cause)
{
    return FAIL(self->error, "the MIDI file '%s' is damaged at byte %td: %s", self->path,
                self->at - self->start, cause);
}

void framing_put_delta(FILE* stream, uint32_t ticks)
{
    for (int shift = 21; shift > 0; shift -= 7)
        if (ticks >> shift)
            fputc((int)(ticks >> shift & 0x7f) | 0x80, stream);
    fputc((int)(ticks & 0x7f), stream);
}

static uint32_t number_at(const uint8_t* bytes, int count)
{
    uint32_t number = 0;
    while (count--)
        number = number << 8 | *bytes++;
    return number;
}

static bool has(const Framing* self, size_t bytes)
{
    return (size_t)(self->end - self->at) >= bytes || damaged(self, "a track ends within an event");
}

static bool read_varying(Framing* self, uint32_t* number)
{
    *number = 0;
    for (int i = 0; i < 4; i++) {
        if (!has(self, 1))
            return false;
        *number = *number << 7 | (*self->at & 0x7fU);
        if (*self->at++ < 0x80)
            return true;
    }
    return damaged(self, "a number does not end");
}

static void put_event(const Framing* self, Track* track, uint8_t status, const uint8_t* rest,
                      size_t size)
{
    static const uint8_t empty_marker[] = {META, 0x06, 1, ' '};
    for (; track->ticks - track->copied_ticks > MOST_DELTA; track->copied_ticks += MOST_DELTA) {
        framing_put_delta(self->copy, MOST_DELTA);
        fwrite(empty_marker, 1, sizeof empty_marker, self->copy);
    }
    framing_put_delta(self->copy, (uint32_t)(track->ticks - track->copied_ticks));
    fputc(status, self->copy);
    fwrite(rest, 1, size, self->copy);
    track->copied_ticks = track->ticks;
}

static void put_tempo(const Framing* self, Track* track, uint32_t us)
{
    put_event(self, track, META, (const uint8_t[]){META_TEMPO, 3}, 2);
    bytes_put_number(self->copy, us, 3, true);
}

static bool read_meta(Framing* self, Track* track, uint8_t type, uint32_t size)
{
    const uint8_t* body = self->at;
    track->ended = type == META_END;
    if (type == META_TEMPO && (size < 3 || !number_at(body, 3)))
        return damaged(self, "a tempo is missing or 0");
    if (type == META_METRE && (size < 2 || !body[0] || body[1] > 7))
        return damaged(self, "a time signature makes no sense");
    if (type == META_TEMPO && !self->smpte_tempo)
        put_tempo(self, track, number_at(body, 3));
    if (type == META_METRE)
        put_event(self, track, META, (const uint8_t[]){META_METRE, 4, body[0], body[1], 24, 8}, 6);
    return true;
}

static bool read_message(Framing* self, Track* track)
{
    const uint32_t size = basin_midi_size((BasinMidi){{track->status}}) - 1;
    if (!track->status)
        return damaged(self, "a message has no status");
    if (!has(self, size))
        return false;
    if ((self->at[0] | self->at[size - 1]) >= 0x80)
        return damaged(self, "a message is cut off by the next");
    put_event(self, track, track->status, self->at, size);
    self->at += size;
    return true;
}

static bool read_event(Framing* self, Track* track)
{
    uint32_t delta = 0, size = 0;
    if (!read_varying(self, &delta) || !has(self, 2))
        return false;
    track->ticks += delta;
    if (track->ticks > INT32_MAX)
        return FAIL(self->error, "the MIDI file '%s' is too long: it has over 2^31 ticks",
                    self->path);
    const uint8_t status = *self->at;
    if (status < MIDI_SYSTEM) {
        track->status = status >= 0x80 ? *self->at++ : track->status;
        return read_message(self, track);
    }
    if (status != META && status != SYSEX && status != ESCAPE)
        return damaged(self, "it has a message that no file may hold");
    const uint8_t type = self->at[1];
    self->at += status == META ? 2 : 1;
    if (!read_varying(self, &size) || !has(self, size) ||
        (status == META && !read_meta(self, track, type, size)))
        return false;
    self->at += size;
    return true;
}

static bool copy_track(Framing* self, bool is_first)
{
    fwrite("MTrk\0\0\0", 1, CHUNK_HEAD, self->copy);
    const long start = ftell(self->copy);
    Track track = {0};
    if (is_first && self->smpte_tempo)
        put_tempo(self, &track, self->smpte_tempo);
    while (self->at < self->end && !track.ended)
        if (!read_event(self, &track))
            return false;
    put_event(self, &track, META, (const uint8_t[]){META_END, 0}, 2);
    const long end = ftell(self->copy);
    fseek(self->copy, start - 4, SEEK_SET);
    bytes_put_number(self->copy, (uint32_t)(end - start), 4, true);
    fseek(self->copy, end, SEEK_SET);
    return true;
}

/* Gives the chunk's name, and stands at its body; or NULL. */
static const char* enter_chunk(Framing* self, const uint8_t* file_end)
{
    const uint8_t* head = self->at = self->end;
    if (file_end - head < CHUNK_HEAD ||
        number_at(head + 4, 4) > (size_t)(file_end - head) - CHUNK_HEAD) {
        self->at = file_end;
        damaged(self, "it is cut short");
        return NULL;
    }
    self->at += CHUNK_HEAD;
    self->end = self->at + number_at(head + 4, 4);
    return (const char*)head;
}

/* SMPTE time becomes a beat a second. The rate that is called 29 is 30 / 1.001. */
static bool copy_header(Framing* self, uint32_t* tracks)
{
    if (self->end - self->at < 6)
        return damaged(self, "its header is too short");
    const uint32_t format = number_at(self->at, 2);
    uint32_t division = number_at(self->at + 4, 2);
    *tracks = number_at(self->at + 2, 2);
    if (format == 2 && *tracks > 1)
        return FAIL(self->error,
                    "the MIDI file '%s' is of type 2, with several songs; save it as type 1",
                    self->path);
    if (division >= 0x8000) {
        const uint32_t frames = 256U - self->at[4];
        division = (frames == 29 ? 30 : frames) * self->at[5];
        self->smpte_tempo = frames == 29 ? 1001000 : 1000000;
    }
    if (format > 2 || !*tracks || *tracks > INT16_MAX || !division)
        return damaged(self, "its header makes no sense");
    fwrite("MThd\0\0\0\6\0\1", 1, CHUNK_HEAD + 2, self->copy);
    bytes_put_number(self->copy, *tracks, 2, true);
    bytes_put_number(self->copy, division, 2, true);
    return true;
}

bool framing_copy(const char* path, const uint8_t* bytes, size_t size, FILE* copy, Error* error)
{
    const size_t skipped =
        size > RIFF_HEAD && memcmp(bytes + CHUNK_HEAD, "RMID", 4) == 0 ? RIFF_HEAD : 0;
    if (size < skipped + 4 || memcmp(bytes + skipped, "MThd", 4) != 0)
        return FAIL(error, "'%s' is no MIDI file: it %s", path,
                    size ? "does not start with MThd" : "is empty");
    Framing self = {
        .path = path, .start = bytes, .end = bytes + skipped, .copy = copy, .error = error};
    uint32_t tracks = 0;
    if (!enter_chunk(&self, bytes + size) || !copy_header(&self, &tracks))
        return false;
    for (uint32_t done = 0; done < tracks;) {
        const char* name = enter_chunk(&self, bytes + size);
        if (!name || (memcmp(name, "MTrk", 4) == 0 && !copy_track(&self, done++ == 0)))
            return false;
    }
    return true;
}
