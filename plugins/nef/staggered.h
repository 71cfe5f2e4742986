/* Short cuts into a population from nef_staggered(), for the integrator. */
#ifndef BASIN_NEF_STAGGERED_H
#define BASIN_NEF_STAGGERED_H

#include "nef/population.h"

/* [audio] For one dimension: sets x, and is nef_fire(), with no trip through memory between. */
void nef_staggered_fire_at(NefPopulation* population, double x);

/* [audio] For one dimension: its neurons, if firing them is all that nef_fire() would do; or NULL.
 */
const NefTiers* nef_staggered_plain(const NefPopulation* population);

/* The smallest change in x that a staggered population can tell; with no spikes, next to 0. */
double nef_staggered_resolution(const NefPopulation* population);

#endif
