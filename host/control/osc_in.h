/* Moves a session's controls as OSC says: /basin/NAME with a number, now or at a bundle's time. */
#ifndef BASIN_CONTROL_OSC_IN_H
#define BASIN_CONTROL_OSC_IN_H

#include "control/osc.h"
#include "session/session.h"

/* Start with a zeroed one. */
typedef struct OscIn {
    struct OscMove* waiting; /* in the order of their times */
    uint32_t count;
} OscIn;

/* An address may be a pattern. Gives false if any message was wrong; the others still count. */
bool osc_in_take(OscIn* in, Session* session, void* packet, size_t size, Error* error);

/* Until the next move is due: 0 or less if it is, and infinity if none waits. */
double osc_in_wait_s(const OscIn* in);

/* Makes the next move. */
bool osc_in_move(OscIn* in, Session* session, Error* error);

void osc_in_free(OscIn* in);

#endif
