/* How much of the period the cycles take, and the warning that a patch is too heavy. */
#ifndef BASIN_SESSION_LOAD_H
#define BASIN_SESSION_LOAD_H

#include "engine/engine.h"
#include "session/timing.h"
#include "util/log.h"

#include <stdatomic.h>

/* Start with {0}. */
typedef struct Load {
    Timing timing;       /* the audio thread's own */
    _Atomic float share; /* of the period, of late */
    atomic_uint strain;  /* rises with each cycle that is too long, and falls with the others */
    double quiet_until_s;
} Load;

/* [audio] */
void load_add(Load* load, double spent_s, double period_s);

/* Call it every 20 ms or so. The warning names the heaviest node if the engine is `profiled`. */
void load_check(Load* load, Engine* engine, const Log* log);

#endif
