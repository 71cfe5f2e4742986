/* Sends OSC over UDP. The audio thread only queues each message, for a thread of its own. */
#ifndef BASIN_CONTROL_OSC_OUT_H
#define BASIN_CONTROL_OSC_OUT_H

#include "control/osc.h"
#include "engine/run/event.h"

typedef struct OscOut OscOut;

OscOut* osc_out_open(const OscAddress* address, Error* error);

/* Sends what is left. Accepts NULL. */
void osc_out_close(OscOut* self);

/* For one thread, and real-time safe. It takes only EVENT_OSC. */
EventWriter osc_out_writer(OscOut* self);

/* The first loss, once; or NULL. */
const char* osc_out_next_warning(OscOut* self);

#endif
