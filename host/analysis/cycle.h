/* Tells a noisy limit cycle from chaos that only looks regular. */
#ifndef BASIN_ANALYSIS_CYCLE_H
#define BASIN_ANALYSIS_CYCLE_H

#include "analysis/series.h"

/* Whether the signal one period away foretells it well, and about as well as the most similar
   stretch anywhere. On a cycle every turn is as good as any other, even if the phase wanders; in
   chaos the most similar one is much better. The series is not constant. */
bool cycle_repeats(const Series* series);

#endif
