/* The choices that make a network of a surveyed system. Each attempt tries harder than the one
 * before, within what the user has fixed. All of it is [build]. */
#ifndef BASIN_DYNAMICS_DESIGN_H
#define BASIN_DYNAMICS_DESIGN_H

#include "circuit.h"

enum { HOME, APPROACH, STAGES };

typedef struct Wishes {
    uint32_t neurons; /* or 0 */
    bool joint, ideal;
    bool seeded; /* so a new draw alone is no attempt */
} Wishes;

typedef struct Design {
    const Layout* layouts[STAGES]; /* none if ideal; no APPROACH unless it starts far off */
    double paces[STAGES];          /* seconds of the neurons' clock per model second */
    uint32_t draw;
    uint32_t neurons; /* in all */
    bool linear;
} Design;

/* Whether there is such an attempt; the first is 0. */
bool design_exists(const Survey* survey, const Wishes* wishes, uint32_t attempt);

bool design_make(Design* self, Store* store, const Survey* survey, const Wishes* wishes,
                 uint32_t attempt);

#endif
