/* What the kit's other files may ask of a population from nef_lif(). */
#ifndef BASIN_NEF_LIF_H
#define BASIN_NEF_LIF_H

#include "nef/population.h"

/* [build] The standard deviation that spikes give a term from one step to the next, with x at its
   centre. It is 0 for neurons that do not spike. */
double nef_lif_spike_noise(const NefPopulation* population, uint32_t term);

#endif
