/* Which blocks of spiking neurons have to be stepped.
 *
 * A neuron whose voltage is at its floor stays there while its current is negative, as it is for a
 * third of them at any time. A block of such neurons sleeps until the input has moved far enough
 * that one might stir. So sleeping changes no bit of any result. */
#ifndef BASIN_NEF_ROSTER_H
#define BASIN_NEF_ROSTER_H

#include "instance.h"

typedef struct NefRoster NefRoster;

/* `gains` has the length of each neuron's encoder, and gets scaled for the kernel. */
NefRoster* nef_roster_new(Nef* nef, size_t blocks, uint32_t dimensions, float* gains);

/* [audio] Sets the blocks of a step's sweep. `x` is the input in radii, which the sweep has rounded
   to multiples of `bit`. */
void nef_roster_call(const NefRoster* roster, const NefSpiking* neurons, const float* x, float bit,
                     NefSweep* sweep);

#endif
