/* Model time. A network may step once in many samples or many times in one; the clock gathers its
   inputs over each step and interpolates its outputs between steps. */
#ifndef BASIN_NEF_CLOCK_H
#define BASIN_NEF_CLOCK_H

#include "nef/instance.h"

/* [build] For the instance's ports as they are now. It lasts as long as the instance. */
NefClock* nef_clock_new(Nef* nef);

/* [audio] A plugin's `run`, for a network that has a `step`. */
void nef_clock_run(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames);

/* Outside the clock: one step with steady inputs. Gives its length in model time. */
double nef_step_once(const Nef* nef, const double* in);

#endif
