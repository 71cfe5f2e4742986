/* The offline back end: streams inputs through an engine into a sink, in constant memory. */
#ifndef BASIN_OFFLINE_OFFLINE_H
#define BASIN_OFFLINE_OFFLINE_H

#include "file/inputs.h"
#include "file/midi/sink.h"
#include "file/sink.h"

/* What happens where the inputs end. */
typedef enum Ending {
    ENDING_CUT,
    ENDING_CHECKED, /* it is cut, after a look at what would have come */
    ENDING_TAIL,    /* it goes on until the sound has died away */
} Ending;

typedef struct Offline {
    Engine* engine; /* that has not run yet */
    Inputs* inputs; /* which give the length */
    Sink* sink;     /* one of these two */
    MidiSink* midi_sink;
    Ending ending;
    uint32_t block; /* frames for each call of a plugin, at most */
    uint32_t jobs;  /* threads, with the caller's */

    /* Called after each chunk and at the end, by one of those threads at a time. If it gives false
     * the render stops, as a failure. */
    bool (*progress)(void* data, uint64_t frames_done);
    void* data;
} Offline;

/* `cut_off` tells whether a tail was still sounding at its end. */
bool offline_render(const Offline* offline, bool* cut_off, Error* error);

#endif
