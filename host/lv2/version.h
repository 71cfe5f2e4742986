/* A bundle's version, and what a new export would break for sessions that use the earlier one. */
#ifndef BASIN_LV2_VERSION_H
#define BASIN_LV2_VERSION_H

#include "lv2/port_map.h"
#include "lv2/recipe.h"

/* `earlier` is the bundle of the same URI that is being replaced, or NULL. `digest` is of all that
   makes the sound. */
Version version_after(const Recipe* earlier, const PortMap* port_map, uint64_t digest);

/* Whether a port has moved, gone or changed its kind. If so, `warning` names it. */
bool version_breaks(const Recipe* earlier, const PortMap* port_map, Error* warning);

#endif
