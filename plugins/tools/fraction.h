/* Filters that delay by a fraction of a frame, fitted by least squares (Laakso and others 1996). */
#ifndef BASIN_TOOLS_FRACTION_H
#define BASIN_TOOLS_FRACTION_H

enum {
    FRACTION_TAPS = 16,
    FRACTION_CENTRE = FRACTION_TAPS / 2 - 1, /* whole frames that a filter can reach ahead */
    FRACTION_PHASES = 32,
};

/* A filter for each whole number of frames up to FRACTION_CENTRE, and each phase of one more. The
   taps go from the oldest frame to the newest. */
typedef struct Fractions {
    float taps[FRACTION_CENTRE + 1][FRACTION_PHASES + 1][FRACTION_TAPS];
} Fractions;

/* [build] */
void fractions_design(Fractions* fractions);

/* [audio] `frames`, which is below FRACTION_CENTRE + 1, before the last of FRACTION_TAPS samples.
 */
float fractions_read(const Fractions* fractions, const float* samples, double frames);

#endif
