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
void tail_free(Tail* tail);

#endif
