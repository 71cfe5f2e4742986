/* The back end for a machine without JACK. A thread runs the session's cycles by the clock, whether
 * a page listens or not, and leaves their sound for the pages.
 *
 * The order is that of jack/client.h. */
#ifndef BASIN_WEB_SPEAKER_H
#define BASIN_WEB_SPEAKER_H

#include "session/backend.h"

enum { SPEAKER_RATE_HZ = 48000, SPEAKER_PERIOD = 256 };

typedef struct Speaker Speaker;

/* The first two outputs that are no control voltage, or the only one twice. A page gets just this.
 */
typedef struct SpeakerBlock {
    double first_frame;
    float samples[SPEAKER_PERIOD][2];
} SpeakerBlock;

Speaker* speaker_open(Error* error);
void speaker_close(Speaker* speaker); /* accepts NULL */
Backend speaker_backend(Speaker* speaker);
bool speaker_start(Speaker* speaker, Session* session, Error* error);
void speaker_stop(Speaker* speaker); /* accepts NULL */

/* False if none is waiting. */
bool speaker_take(Speaker* speaker, SpeakerBlock* block);

/* How often it has fallen too far behind to catch up. */
uint32_t speaker_xruns(const Speaker* speaker);

#endif
