/* A MIDI file as a list of events in seconds, with its tempo map, and a cursor that plays it. */
#ifndef BASIN_FILE_MIDI_SONG_H
#define BASIN_FILE_MIDI_SONG_H

#include "engine/run/event.h"
#include "util/arena.h"
#include "util/error.h"
#include "util/midi.h"

typedef struct SongEvent {
    double seconds;
    BasinMidi message; /* or zeroed, for a change of tempo or metre: */
    TransportPosition position;
} SongEvent;

/* It starts with a position, and ends with no key or pedal down. */
typedef struct Song {
    const char* path;
    SongEvent* events;
    size_t count;
    double seconds, beats, bars;
} Song;

/* By its name. */
bool song_is_file(const char* path);

/* It lives in `arena`. A `bpm` above 0 takes the place of the file's own tempos. */
bool song_read(Song* song, Arena* arena, const char* path, double bpm, Error* error);

/* Start with the first four. */
typedef struct SongCursor {
    const Song* song;
    double rate_hz;
    bool loops;
    uint64_t last_frame; /* at which it stops, and lets go of all keys */

    uint64_t frame, block_end, lap;
    size_t next;
    uint32_t releases;
    BasinMidi lent;
} SongCursor;

/* Real-time safe. The events of the next block, which must all be read. */
EventReader song_play(SongCursor* cursor, uint32_t frames);

#endif
