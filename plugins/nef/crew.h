/* How the blocks of a large population are shared among threads. The sums are whole numbers, so
 * the result is the same for any number. */
#ifndef BASIN_NEF_CREW_H
#define BASIN_NEF_CREW_H

#include "nef/instance.h"

enum { NEF_LEAST_SHARE = 256 }; /* blocks, which take ten times as long as handing them over */

typedef struct NefCrew NefCrew;

/* Where the host lends no threads for running, it works alone. */
NefCrew* nef_crew_new(Nef* nef, const NefSpiking* neurons, size_t blocks);

/* [audio] The kernel's `spike`, for any number of blocks. Gives the sums. */
const double* nef_crew_spike(NefCrew* crew, const NefSweep* sweep);

/* [audio] The kernel's `list_awake`. */
uint32_t nef_crew_list_awake(NefCrew* crew, const NefSweep* sweep, const float* margins,
                             uint32_t* awake);

#endif
