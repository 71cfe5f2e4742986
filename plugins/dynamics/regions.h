/* From the survey's points: the regions, their axes and their clocks. All of it is [build]. */
#ifndef BASIN_DYNAMICS_REGIONS_H
#define BASIN_DYNAMICS_REGIONS_H

#include "survey.h"

Extent extent_join(Extent a, Extent b);

/* Whether the run is still swinging at its end. */
bool regions_keep_moving(const Orbit* orbit, Segment run);

/* Whether the run starts far from where it stays. */
bool regions_start_far(const Orbit* orbit, Segment run);

/* Sets both regions and `usual`, given the home's segments and the extent of what is usual. */
void regions_find(Survey* self, Extent usual);

bool regions_set_paces(Survey* survey, Store* store);

#endif
