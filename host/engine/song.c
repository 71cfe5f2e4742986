#include "engine/song.h"

#define JUMP_S 0.02     /* a report that is further off means that the song has been moved */
#define CATCH_UP_S 0.05 /* longer than JUMP_S, so that the beat never runs backwards */

double song_beat(const Song* song, uint64_t frame)
{
    if (!song->rolling)
        return song->beat;
    const double frames = (double)(frame - song->frame);
    const double share = frames / (CATCH_UP_S * song->rate_hz);
    return song->beat + frames * song->bpm / (60 * song->rate_hz) +
           song->owed * (share < 1 ? share : 1);
}

void song_follow(Song* song, const EngineSong* report, uint64_t frame)
{
    if (!(report->bpm > 0) || !isfinite(report->bpm) || !isfinite(report->beat))
        return;
    const double expected = song_beat(song, frame);
    const double owed =
        fmin(fmax(expected, report->beat), report->beat + report->resolution) - expected;
    const bool smooth =
        frame && song->rolling && report->rolling && fabs(owed) < JUMP_S * report->bpm / 60;
    *song = (Song){
        .rate_hz = song->rate_hz,
        .bpm = report->bpm,
        .beat = smooth ? expected : report->beat,
        .owed = smooth ? owed : 0,
        .frame = frame,
        .rolling = report->rolling,
    };
}
