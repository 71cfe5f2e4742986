/* A wavetable oscillator for a table that changes. The wave is a staircase with a tread for each
   value, cut off below half the sample rate. */
#ifndef BASIN_HOPFIELD_SCAN_H
#define BASIN_HOPFIELD_SCAN_H

#include <basin/nef.h>

typedef struct Scan Scan;

/* [build] It starts silent, at phase 0. The memory is the kit's. */
Scan* scan_new(Nef* nef, uint32_t length);

/* [audio] The table glides to these values, limited to -1..1, so that no change clicks. */
void scan_aim(const Scan* self, const double* values);

/* [audio] The next sample. With the ringing of its edges it stays within -2..2. */
double scan_next(const Scan* self, double pitch_hz);

#endif
