/* The inputs `reset` and `variation`. */
#ifndef BASIN_NEF_RESTART_H
#define BASIN_NEF_RESTART_H

#include "nef/instance.h"

/* The index of the input, or -1. */
int nef_find_input(const Nef* nef, const char* name);

/* [build] Once the network has its ports. */
bool nef_restart_prepare(Nef* nef);

/* [audio] How many frames from `offset` on come before the next reset: at least one, and up to
   `most`. */
uint32_t nef_frames_to_reset(const Nef* nef, const BasinInput* inputs, uint32_t offset,
                             uint32_t most);

/* [audio] For a network that stands at its start: moves it as `variation` says at that frame. */
void nef_vary(Nef* nef, const BasinInput* inputs, uint32_t frame);

/* [audio] Runs a network that steps once a sample. */
void nef_run_between_resets(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs,
                            uint32_t frames);

#endif
