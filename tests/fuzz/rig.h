/* What the targets that build an engine share. With this and stand_ins.c linked in, no file that
 * the data names is ever opened, loaded or written. */
#ifndef BASIN_TESTS_FUZZ_RIG_H
#define BASIN_TESTS_FUZZ_RIG_H

#include "engine/engine.h"

/* No file can have this path. */
#define RIG_ORIGIN "/dev/null/fuzz.yaml"

enum { RIG_FRAMES = 24, RIG_RATE_HZ = 1000 /* so that a fade takes few frames */ };

/* Only these few can be loaded. */
bool rig_has_plugin(const char* name);

/* Plays RIG_FRAMES in blocks of `block`, and aborts unless the samples are finite and the controls
   in range. `former` is the engine that it is taking over from, or NULL. Gives the samples, one
   output after the other, for free(). */
float* rig_play(Engine* engine, Engine* former, uint32_t block);

/* What stands in for a JACK client. It plays only when told to. */
struct Live {
    Engine *engine, *former;
    double rate_hz;
};

void rig_cycle(struct Live* live);

#endif
