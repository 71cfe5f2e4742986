/* The active set: which blocks of spiking neurons have to be stepped.
 *
 * A neuron whose voltage is at its floor stays there while its current is negative, as it is for a
 * third of them at any time. A block of such neurons sleeps until the input has moved far enough
 * that one might stir. So sleeping changes no bit of any result. */
#ifndef BASIN_NEF_ACTIVE_SET_H
#define BASIN_NEF_ACTIVE_SET_H

#include "nef/crew.h"

typedef struct NefActiveSet NefActiveSet;

/* `gains` has the length of each neuron's encoder, and gets scaled for the kernel. */
NefActiveSet* nef_active_set_new(Nef* nef, size_t blocks, uint32_t dimensions, float* gains);

/* All blocks, until the next listing. */
void nef_active_set_wake(const NefActiveSet* set);

/* [audio] Sets the blocks of a step's sweep. `x` is the input in radii, which the sweep has rounded
   to multiples of `bit`. */
void nef_active_set_choose(const NefActiveSet* set, NefCrew* crew, const float* x, float bit,
                           NefSweep* sweep);

#endif
