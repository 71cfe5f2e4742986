#include "file/midi/song.h"

#include "file/midi/framing.h"
#include "util/text.h"

#include <errno.h>
#include <smf.h>
#include <stdlib.h>

enum { MOST_BYTES = 1 << 24, MOST_RELEASES = MIDI_CHANNELS * (MIDI_KEYS + 1) };

bool song_is_file(const char* path)
{
    static const char* const endings[] = {".mid", ".midi", ".smf", ".kar", ".rmi"};
    for (size_t i = 0; i < sizeof endings / sizeof *endings; i++)
        if (text_ends_with(path, endings[i]))
            return true;
    return false;
}

/* For smf_delete(), or NULL. */
static smf_t* load(const char* path, Error* error)
{
    uint8_t* bytes = malloc(MOST_BYTES + 1);
    FILE* file = bytes ? fopen(path, "rbe") : NULL;
    const size_t size = file ? fread(bytes, 1, MOST_BYTES + 1, file) : 0;
    bool ok = (file && !ferror(file)) || FAIL(error, "cannot read '%s': %s", path, strerror(errno));
    ok = ok && (size <= MOST_BYTES ||
                FAIL(error, "a MIDI file may have at most %d MiB, and '%s' has more",
                     MOST_BYTES >> 20, path));
    Memo plain;
    ok = (memo_open(&plain) || FAIL_MEMORY(error)) && ok &&
         framing_copy(path, bytes, size, plain.stream, error);
    char* copy = memo_close(&plain);
    smf_t* smf = ok && copy ? smf_load_from_memory(copy, (int)plain.size) : NULL;
    if (ok && !smf)
        (void)FAIL(error, "the MIDI file '%s' cannot be read", path);
    free(copy);
    if (file)
        fclose(file);
    free(bytes);
    return smf;
}

typedef struct Reading {
    Song* song;
    double fixed_bpm;
    TransportPosition position;
    bool down[MIDI_CHANNELS][MIDI_KEYS], pedal[MIDI_CHANNELS];
} Reading;

static void add_message(Reading* self, BasinMidi message)
{
    const int kind = midi_kind(message), channel = midi_channel(message);
    if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF)
        self->down[channel][message.bytes[1]] = kind == MIDI_NOTE_ON;
    if (kind == MIDI_CONTROLLER && message.bytes[1] == CC_PEDAL)
        self->pedal[channel] = message.bytes[2] >= 64;
    self->song->events[self->song->count++] =
        (SongEvent){.seconds = self->song->seconds, .message = message};
}

static void add_position(Reading* self)
{
    self->song->events[self->song->count++] =
        (SongEvent){.seconds = self->song->seconds, .position = self->position};
}

/* A new metre starts a bar. */
static void take_meta(Reading* self, const uint8_t* bytes)
{
    TransportPosition* position = &self->position;
    position->beat = self->song->beats;
    if (bytes[1] == META_TEMPO && self->fixed_bpm == 0) {
        position->bpm = 60e6 / (bytes[3] << 16 | bytes[4] << 8 | bytes[5]);
        add_position(self);
    } else if (bytes[1] == META_METRE) {
        const double bar = ceil(metre_bar(position->metre, position->beat) - 1e-9);
        const double bar_beats = ldexp(4.0 * bytes[3], -bytes[4]);
        position->metre =
            (Metre){.bar_beats = bar_beats, .origin = position->beat - bar * bar_beats};
        add_position(self);
    }
}

static void release_all(Reading* self)
{
    for (int channel = 0; channel < MIDI_CHANNELS; channel++) {
        for (int key = 0; key < MIDI_KEYS; key++)
            if (self->down[channel][key])
                add_message(self, midi_message(MIDI_NOTE_OFF, channel, key, 0));
        if (self->pedal[channel])
            add_message(self, midi_message(MIDI_CONTROLLER, channel, CC_PEDAL, 0));
    }
}

static void take_events(Song* song, smf_t* smf, double bpm)
{
    Reading self = {
        .song = song, .fixed_bpm = bpm, .position = {.bpm = bpm > 0 ? bpm : 120, .speed = 1}};
    add_position(&self);
    for (const smf_event_t* event; (event = smf_get_next_event(smf));) {
        const uint8_t* bytes = event->midi_buffer;
        song->beats = (double)event->time_pulses / smf->ppqn;
        song->seconds = bpm > 0 ? song->beats * 60 / bpm : event->time_seconds;
        if (bytes[0] == META)
            take_meta(&self, bytes);
        else
            add_message(&self, (BasinMidi){{bytes[0], bytes[1],
                                            event->midi_buffer_length > 2 ? bytes[2] : 0}});
    }
    release_all(&self);
    song->bars = ceil(metre_bar(self.position.metre, song->beats) - 1e-9);
}

bool song_read(Song* song, Arena* arena, const char* path, double bpm, Error* error)
{
    smf_t* smf = load(path, error);
    if (!smf)
        return false;
    size_t most = 1 + MOST_RELEASES;
    for (int track = 1; track <= smf->number_of_tracks; track++)
        most += (size_t)smf_get_track_by_number(smf, track)->number_of_events;
    *song = (Song){.path = path, .events = ARENA_NEW(arena, SongEvent, most)};
    if (song->events)
        take_events(song, smf, bpm);
    smf_delete(smf);
    return song->events || FAIL_MEMORY(error);
}

/* ---- Playing ---- */

/* The beat and the bar run on from lap to lap. The event's frame may lie half a frame off its time.
 */
static TransportPosition position_at(const SongCursor* self, const SongEvent* event, double late_s)
{
    TransportPosition position = event->position;
    const double beats = (double)self->lap * self->song->beats,
                 bars = (double)self->lap * self->song->bars;
    position.beat += beats + late_s * position.bpm / 60;
    position.metre.origin += beats - bars * metre_bar_beats(position.metre);
    return position;
}

static bool read_release(SongCursor* self, Event* event)
{
    if (self->last_frame >= self->block_end || self->releases == 2 * MIDI_CHANNELS)
        return false;
    self->lent = midi_message(MIDI_CONTROLLER, (int)self->releases / 2,
                              self->releases % 2 ? CC_ALL_NOTES_OFF : CC_PEDAL, 0);
    self->releases++;
    *event = event_midi((uint32_t)(self->last_frame - self->frame), self->lent.bytes,
                        sizeof self->lent.bytes);
    return true;
}

static bool read_event(void* data, Event* event)
{
    SongCursor* self = data;
    const Song* song = self->song;
    if (self->next == song->count && self->loops) {
        self->next = 0;
        self->lap++;
    }
    if (self->next == song->count)
        return false;
    const SongEvent* next = &song->events[self->next];
    const double exact = ((double)self->lap * song->seconds + next->seconds) * self->rate_hz;
    const uint64_t due = (uint64_t)fmax(round(exact), (double)self->frame);
    if (due >= self->last_frame)
        return read_release(self, event);
    if (due >= self->block_end)
        return false;
    self->next++;
    const uint32_t frame = (uint32_t)(due - self->frame);
    *event = next->message.bytes[0]
                 ? event_midi(frame, next->message.bytes, basin_midi_size(next->message))
                 : event_transport(frame,
                                   position_at(self, next, ((double)due - exact) / self->rate_hz));
    return true;
}

EventReader song_play(SongCursor* cursor, uint32_t frames)
{
    cursor->frame = cursor->block_end;
    cursor->block_end += frames;
    return (EventReader){read_event, cursor};
}
