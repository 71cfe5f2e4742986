#include "analysis/spectrogram.h"

#include "analysis/power.h"

double spectrogram_row_hz(const Spectrogram* spectrogram, double row)
{
    return spectrogram->low_hz *
           pow(spectrogram->high_hz / spectrogram->low_hz, row / (SPECTROGRAM_ROWS - 1));
}

bool spectrogram_measure(const Recording* recording, Spectrogram* spectrogram, Error* error)
{
    /* Windows of about 60 ms for sound. A slow control signal gets as many samples as speech. */
    size_t length = 1024;
    while ((double)length < 0.045 * recording->rate_hz)
        length *= 2;
    while (length > 64 && length > recording->frames / 4)
        length /= 2;
    const size_t size = 2 * length;
    Power* power = power_new(length, size);
    if (!power)
        return FAIL_MEMORY(error);

    const double bin_hz = recording->rate_hz / (double)size;
    spectrogram->duration_s = (double)recording->frames / recording->rate_hz;
    spectrogram->low_hz = 6 * bin_hz;
    spectrogram->high_hz = recording->rate_hz / 2;
    double edges[SPECTROGRAM_ROWS + 1];
    for (int row = 0; row <= SPECTROGRAM_ROWS; row++)
        edges[row] = spectrogram_row_hz(spectrogram, row - 0.5) / bin_hz;

    /* A column of a long file is the mean of several windows, so that nothing is skipped. */
    const double width = (double)recording->frames / SPECTROGRAM_COLUMNS;
    const int windows = (int)ceil(3 * width / (double)length);
    for (int column = 0; column < SPECTROGRAM_COLUMNS; column++) {
        double sums[SPECTROGRAM_ROWS] = {0};
        for (int i = 0; i < windows; i++) {
            const double first = (column + (i + 0.5) / windows) * width - (double)length / 2;
            const double* bins =
                power_of(power, recording->samples, recording->frames, (ptrdiff_t)first, 0);
            for (int row = 0; row < SPECTROGRAM_ROWS; row++)
                sums[row] += power_peak(bins, size / 2 + 1, edges[row], edges[row + 1]);
        }
        for (int row = 0; row < SPECTROGRAM_ROWS; row++)
            spectrogram->db[row][column] = power_db(sums[row] / windows);
    }
    power_free(power);
    return true;
}
