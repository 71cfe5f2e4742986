/* All that comes from outside while a patch plays: lines for the prompt, and OSC. */
#ifndef BASIN_CONTROL_LISTENER_H
#define BASIN_CONTROL_LISTENER_H

#include "control/lines.h"
#include "control/osc_in.h"

/* Gives a line that has been typed, or NULL, and never blocks. A zeroed one has none. */
typedef struct LineSource {
    const char* (*next)(void* data);
    void* data;
} LineSource;

/* Start with these four. A file descriptor may be -1. */
typedef struct Listener {
    Session* session;
    Lines lines;
    LineSource typed; /* by way of a front end that has the keyboard */
    int osc_fd;

    OscIn osc;
    uint32_t told; /* complaints in the second from `second_s` on */
    double second_s;
} Listener;

/* Waits for up to `patience_s`, and serves what has come. Gives false for `quit`. `served` tells
   whether there was a line. */
bool listener_serve(Listener* listener, double patience_s, bool* served);

/* Closes `osc_fd`. */
void listener_close(Listener* listener);

#endif
