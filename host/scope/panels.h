/* The parts of the picture. Each keeps within its box, whatever the size. */
#ifndef BASIN_SCOPE_PANELS_H
#define BASIN_SCOPE_PANELS_H

#include "scope/input.h"
#include "scope/paint.h"

/* If not all fit, `page` picks some. It may be any number, and wraps round. */
void outputs_draw(Painter* painter, Box box, const ScopeInput* input, int page);

/* The input has a node. */
void phase_draw(Painter* painter, Box box, const ScopeInput* input);

/* Scales that are kept from frame to frame, so that the picture holds still. It starts zeroed. */
typedef struct Raster {
    int steps_per_column, spikes_per_dot;
} Raster;

/* The input's node has neurons. */
void raster_draw(Painter* painter, Box box, const ScopeInput* input, const Activity* activity,
                 Raster* raster);

#endif
