/* Runs an engine over a whole stream on one thread, as a live back end does. Events change what all
 * stages read, so a stream that has any cannot be spread over a pipeline. */
#ifndef BASIN_OFFLINE_SERIAL_H
#define BASIN_OFFLINE_SERIAL_H

#include "offline/pipeline.h"

typedef struct SerialEvents {
    /* Before each block, with the pipeline's `data`. Frames then count from that block's first. */
    EventReader (*begin_block)(void* data, uint32_t frames);
    EventWriter out;
} SerialEvents;

/* At the end it releases the notes that are sounding. */
bool serial_run(Engine* engine, const Pipeline* stream, SerialEvents events, Error* error);

#endif
