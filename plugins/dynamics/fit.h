/* A population for a group of terms: its tuning, and the points that its decoders are fitted to. */
#ifndef BASIN_DYNAMICS_FIT_H
#define BASIN_DYNAMICS_FIT_H

#include "groups.h"

/* [build] Neurons without a leak, which decode the group's results less `affine`: for each result a
   constant, and a factor for each coordinate. */
NefPopulation* fit_rectified(Nef* nef, const Group* group, uint32_t neurons, double regularisation,
                             double* affine);

/* [build] For a GROUP_WHOLE, which must last as long as the instance: one recurrent population of
   LIF neurons. It decodes the states' places, and then their slopes. */
NefPopulation* fit_leaky(Nef* nef, const Group* group, uint32_t neurons, double regularisation,
                         const double* start);

#endif
