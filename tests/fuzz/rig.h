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

/* What every input gets. */
extern const float rig_sound[RIG_FRAMES];

/* Aborts unless RIG_FRAMES of each output are finite, and the controls in range. */
void rig_check(const Engine* engine, float* const* outputs);

/* Plays and checks RIG_FRAMES, in blocks of `block`. Gives the samples, one output after the other,
   for free(). */
float* rig_play(Engine* engine, uint32_t block);

#endif
