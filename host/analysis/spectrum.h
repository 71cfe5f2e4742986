/* The strongest tone of a recording, and how clean it is. */
#ifndef BASIN_ANALYSIS_SPECTRUM_H
#define BASIN_ANALYSIS_SPECTRUM_H

#include "analysis/recording.h"

enum { SPECTRUM_POINTS = 2000 };

typedef struct Spectrum {
    /* A full-scale sine is 0 dB. In silence peak_db is FLOOR_DB, and the other three are NaN. */
    double peak_hz, peak_db, sinad_db, thd_db;
    double curve[SPECTRUM_POINTS][2]; /* Hz, in equal ratios, and dB */
} Spectrum;

/* `recording` has one channel. A constant offset counts as neither tone nor noise. */
bool spectrum_measure(const Recording* recording, Spectrum* spectrum, Error* error);

#endif
