/* Follows a flow until it has settled, and measures how far its first state then swings. */
#ifndef BASIN_ANALYSIS_SWING_H
#define BASIN_ANALYSIS_SWING_H

#include "analysis/fixed.h"

enum { SWING_MAX_STATES = 8 };

typedef struct Swing {
    double min, max;
} Swing;

/* Starts just beside x, and leaves it where the flow has led. False if that comes to rest, or
   diverges. `found` has the flow's fixed points. */
bool swing_measure(const Field* field, const FixedPoints* found, double* x, Swing* swing);

#endif
