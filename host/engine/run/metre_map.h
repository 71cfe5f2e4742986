/* Counts a song's quarter notes from positions in bars and beats, through its changes of metre.
 *
 * A host tells only the present bar's metre. So each one that has been seen is remembered, and is
 * taken to hold until the next. Real-time safe. Start with a zeroed one. */
#ifndef BASIN_ENGINE_RUN_METRE_MAP_H
#define BASIN_ENGINE_RUN_METRE_MAP_H

#include "engine/run/transport.h"

enum { METRE_MAP_CHANGES = 512 };

typedef struct MetreMap {
    struct MetreChange {
        double bar, bar_beats;
    } changes[METRE_MAP_CHANGES]; /* in the song's order; the first also holds before its bar */
    uint32_t count;
    double surplus_beats; /* of the bars whose changes found no room */
} MetreMap;

/* Notes that this bar, from 0, is so many quarter notes long. It starts at the beat
   `origin + bar * bar_beats` of the result. */
Metre metre_map_visit(MetreMap* map, double bar, double bar_beats);

/* Quarter notes in one of a metre's own beats, such as 0.5 for the 8 of 6/8. */
static inline double metre_unit_beats(double unit)
{
    return unit > 0 ? 4 / unit : 1;
}

#endif
