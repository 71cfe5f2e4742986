/* Runs the nodes of a cycle. Its delay is one frame at any block size, so it runs a frame at a
 * time, unless a node on it knows its outputs further ahead. The samples are the same either way.
 */
#ifndef BASIN_ENGINE_RUN_CYCLE_H
#define BASIN_ENGINE_RUN_CYCLE_H

#include "engine/run/feed.h"

/* `units` are those of one copy. Real-time safe. */
void cycle_run(const Stage* stage, Unit* units, Span span);

#endif
