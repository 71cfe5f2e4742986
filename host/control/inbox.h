/* All that comes from outside while a patch plays: lines for the prompt, and OSC. */
#ifndef BASIN_CONTROL_INBOX_H
#define BASIN_CONTROL_INBOX_H

#include "control/desk.h"
#include "control/lines.h"

/* Start with these five. A file descriptor may be -1. */
typedef struct Inbox {
    Lines lines;
    int osc_fd;
    Scope* scope; /* which may bring lines too; or NULL */
    Desk* desk;
    Live* live;

    uint32_t told; /* complaints in the second from `second_s` on */
    double second_s;
} Inbox;

/* Waits for up to `patience_s`, and serves what has come. Gives false for `quit`. `served` tells
   whether there was a line. */
bool inbox_serve(Inbox* inbox, double patience_s, bool* served);

#endif
