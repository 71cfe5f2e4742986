/* The place in a song, frame by frame, from reports that are coarse and now and then. Real-time
 * safe. */
#ifndef BASIN_ENGINE_SONG_H
#define BASIN_ENGINE_SONG_H

#include "engine/engine.h"

/* It rolls at `bpm` from `beat` at `frame`, and on top of that makes up `owed` beats. */
typedef struct Song {
    double rate_hz, bpm, beat, owed;
    uint64_t frame;
    bool rolling;
} Song;

double song_beat(const Song* song, uint64_t frame);
void song_follow(Song* song, const EngineSong* report, uint64_t frame);

#endif
