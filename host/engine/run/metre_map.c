#include "engine/run/metre_map.h"

#include <string.h>

typedef struct MetreChange MetreChange;

/* All bars from the second change on keep their beats. */
static void forget_first(MetreMap* map)
{
    MetreChange* changes = map->changes;
    map->surplus_beats += changes[1].bar * (changes[0].bar_beats - changes[1].bar_beats);
    memmove(changes, changes + 1, --map->count * sizeof *changes);
}

/* Gives the change that holds in that bar. */
static uint32_t note_metre(MetreMap* map, MetreChange seen)
{
    if (map->count == METRE_MAP_CHANGES)
        forget_first(map);
    MetreChange* changes = map->changes;
    uint32_t next = 0;
    while (next < map->count && changes[next].bar <= seen.bar)
        next++;
    if (next &&
        (changes[next - 1].bar == seen.bar || changes[next - 1].bar_beats == seen.bar_beats)) {
        changes[next - 1].bar_beats = seen.bar_beats;
        return next - 1;
    }
    if (next == map->count || changes[next].bar_beats != seen.bar_beats)
        memmove(changes + next + 1, changes + next, (map->count++ - next) * sizeof *changes);
    changes[next] = seen;
    return next;
}

Metre metre_map_visit(MetreMap* map, double bar, double bar_beats)
{
    const uint32_t holding = note_metre(map, (MetreChange){bar, bar_beats});
    double origin = map->surplus_beats;
    for (const MetreChange* change = map->changes + 1; change <= map->changes + holding; change++)
        origin += change->bar * (change[-1].bar_beats - change->bar_beats);
    return (Metre){.bar_beats = bar_beats, .origin = origin};
}
