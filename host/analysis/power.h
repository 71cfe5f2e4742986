/* Power spectra by FFTW. Planning is not thread-safe, so use these on one thread. */
#ifndef BASIN_ANALYSIS_POWER_H
#define BASIN_ANALYSIS_POWER_H

#include <math.h>
#include <stddef.h>

/* No level is reported as lower than this, so that silence is still a number. */
#define FLOOR_DB (-300.0)

static inline double power_db(double power)
{
    return fmax(10 * log10(power), FLOOR_DB);
}

typedef struct Power Power;

/* For `length` samples, padded with zeros to `size`. NULL if memory runs out. */
Power* power_new(size_t length, size_t size);
void power_free(Power* power);

/* The size / 2 + 1 bins of the samples, less `offset`, through a Blackman-Harris window. A sine of
   amplitude 1 reads 1. Samples before `first` = 0 and from `count` on are zero. The result lasts
   until the next call. */
const double* power_of(Power* power, const float* samples, size_t count, ptrdiff_t first,
                       double offset);

/* The highest of the bins from `low` to `high`, which need not be whole; or, if there is none
   between them, the value interpolated there. */
double power_peak(const double* bins, size_t count, double low, double high);

#endif
