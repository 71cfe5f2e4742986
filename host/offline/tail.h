/* Writes what sounds on after the inputs have ended, and leaves out the silence that is last.
 * Silence is held back until sound follows it, so no echo is missed however late it comes. */
#ifndef BASIN_OFFLINE_TAIL_H
#define BASIN_OFFLINE_TAIL_H

#include "file/sink.h"

/* Start with the first two. */
typedef struct Tail {
    const EngineInfo* info;
    Sink* sink;
    float* held;
    size_t held_frames;
    bool over; /* the silence is longer than can be held */
} Tail;

/* Interleaved frames. */
bool tail_write(Tail* tail, const float* samples, size_t frames, Error* error);
/* In place of a tail: a short look past the end, for whether one is missed. Start with `info`. */
typedef struct TailCheck {
    const EngineInfo* info;
    uint64_t frames;
    float first[ENGINE_MAX_CHANNELS]; /* an output that stands still makes no sound */
    bool sounds;
} TailCheck;

uint64_t tail_check_frames(const EngineInfo* info);
void tail_check(TailCheck* check, const float* samples, size_t frames);

void tail_free(Tail* tail);

#endif
