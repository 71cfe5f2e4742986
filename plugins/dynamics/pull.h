/* A closed orbit through the start may be neutral, as Lotka and Volterra's are, and in time a
 * population's least error would carry the network off it. So the neurons decode a small term more,
 * which is 0 on that orbit and pulls back to it. */
#ifndef BASIN_DYNAMICS_PULL_H
#define BASIN_DYNAMICS_PULL_H

#include "axes.h"

typedef struct Pull {
    const Survey* survey;
    Segment loop;
    double rate; /* per second */
} Pull;

/* [build] Whether the system needs one. It uses the survey's room for a trial. */
bool pull_find(Pull* self, const Survey* survey);

/* [audio] What it adds to the slope of each state's place. */
void pull_at(const Pull* self, const Axes* axes, const double* places, double* slopes);

#endif
