/* Runs a network against its equations: left alone, and with its inputs at the ends and in the
 * middle of their ranges. How long is set by a count of work, so that a build is repeatable.
 * [build] */
#ifndef BASIN_DYNAMICS_CHECK_H
#define BASIN_DYNAMICS_CHECK_H

#include "compare.h"
#include "network.h"

/* It leaves the network at its start. False if memory runs out, or the build is abandoned. It gives
 * up at an excess of `to_beat`. */
bool check_network(Nef* nef, const BasinConfig* config, double to_beat, Verdict* verdict,
                   BasinError* error);

#endif
