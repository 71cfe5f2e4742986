/* Level against time and frequency, on a grid fit for a picture. */
#ifndef BASIN_ANALYSIS_SPECTROGRAM_H
#define BASIN_ANALYSIS_SPECTROGRAM_H

#include "analysis/recording.h"

enum {
    SPECTROGRAM_ROWS = 400,
    SPECTROGRAM_COLUMNS = 900,
};

typedef struct Spectrogram {
    double duration_s;      /* columns share it equally */
    double low_hz, high_hz; /* of the first and the last row, with equal ratios between rows */
    double db[SPECTROGRAM_ROWS][SPECTROGRAM_COLUMNS]; /* a full-scale sine is 0 */
} Spectrogram;

/* `recording` has one channel. */
bool spectrogram_measure(const Recording* recording, Spectrogram* spectrogram, Error* error);

double spectrogram_row_hz(const Spectrogram* spectrogram, double row);

#endif
