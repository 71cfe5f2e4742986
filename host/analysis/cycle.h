/* Tells a noisy limit cycle from chaos that only looks regular. */
#ifndef BASIN_ANALYSIS_CYCLE_H
#define BASIN_ANALYSIS_CYCLE_H

#include "analysis/series.h"

typedef enum Rhythm {
    RHYTHM_NONE,
    RHYTHM_CYCLE,
    RHYTHM_THIN_CHAOS, /* all but a cycle */
} Rhythm;

/* It is a cycle if the signal one period away foretells it well, and about as well as the most
   similar stretch anywhere. On a cycle every turn is as good as any other, even if the phase
   wanders; in chaos the most similar one is much better. The series is not constant. */
Rhythm cycle_judge(const Series* series);

/* The usual mean square error of foretelling a stretch from what followed the most similar one:
   Lorenz's method of analogues. */
double cycle_analogue_error(const Series* series);

#endif
