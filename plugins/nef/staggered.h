/* Short cuts into a population from nef_staggered(), for the integrator. */
#ifndef BASIN_NEF_STAGGERED_H
#define BASIN_NEF_STAGGERED_H

#include "nef/population.h"
#include "nef/tiers.h"

/* For one dimension: its neurons, if they spike and have NEF_MOST_TIERS; or NULL. */
NefTiers* nef_staggered_plain(const NefPopulation* population);

/* The smallest change in x that a staggered population can tell; with no spikes, next to 0. */
double nef_staggered_resolution(const NefPopulation* population);

#endif
