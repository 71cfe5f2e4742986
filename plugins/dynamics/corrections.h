/* Two kinds of system are so finely balanced that a population's least error ruins them in time.
 * For these the neurons decode a small term more, which is 0 where the ideal system goes.
 *
 * - A closed orbit through the start may be neutral, as Lotka and Volterra's are, and the network
 *   would drift off it. It gets a pull back to that orbit.
 * - A chaotic orbit may circle a focus that barely repels, as in each wing of the Lorenz attractor,
 *   and the network would fall in and stay. It gets a push out of the hole around that focus.
 *
 * Neither applies if the user gave `radius`. All of it is [build]. */
#ifndef BASIN_DYNAMICS_CORRECTIONS_H
#define BASIN_DYNAMICS_CORRECTIONS_H

#include "survey.h"

enum { MAX_HOLES = 4 };

typedef struct Hole {
    double centre[MAX_VALUES];
    double size; /* in radii */
    double push; /* per second */
} Hole;

typedef struct Corrections {
    const Survey* survey;
    Segment loop;
    double pull; /* per second; 0 if there is no loop */
    uint32_t holes;
    Hole hole[MAX_HOLES];
} Corrections;

void corrections_find(const Survey* survey, Corrections* self);

/* Adds their terms at `values` to dx/dt. */
void corrections_add(const Corrections* self, const double* values, double* slope);

#endif
