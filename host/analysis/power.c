#include "analysis/power.h"

#include <fftw3.h>
#include <stdbool.h>
#include <stdlib.h>

struct Power {
    size_t length, size;
    float* window; /* scaled so that a sine reads its amplitude */
    double* data;  /* transformed in place */
    fftw_plan plan;
};

Power* power_new(size_t length, size_t size)
{
    Power* power = malloc(sizeof *power);
    if (!power)
        return NULL;
    *power = (Power){length, size, calloc(length, sizeof(float)), fftw_alloc_real(size + 2), NULL};
    /* Measured plans differ from run to run, and so would the results. */
    if (power->window && power->data)
        power->plan =
            fftw_plan_dft_r2c_1d((int)size, power->data, (fftw_complex*)power->data, FFTW_ESTIMATE);
    if (!power->plan) {
        power_free(power);
        return NULL;
    }
    const double mean = 0.35875;
    for (size_t i = 0; i < length; i++) {
        const double c = cos(2 * M_PI * ((double)i + 0.5) / (double)length);
        const double shape =
            mean - 0.48829 * c + 0.14128 * (2 * c * c - 1) - 0.01168 * c * (4 * c * c - 3);
        power->window[i] = (float)(2 * shape / (mean * (double)length));
    }
    return power;
}

void power_free(Power* power)
{
    if (!power)
        return;
    if (power->plan)
        fftw_destroy_plan(power->plan);
    fftw_free(power->data);
    free(power->window);
    free(power);
}

const double* power_of(Power* power, const float* samples, size_t count, ptrdiff_t first,
                       double offset)
{
    double* data = power->data;
    for (size_t i = 0; i < power->size; i++) {
        const ptrdiff_t at = first + (ptrdiff_t)i;
        const bool inside = i < power->length && at >= 0 && (size_t)at < count;
        data[i] = inside ? ((double)samples[at] - offset) * (double)power->window[i] : 0;
    }
    fftw_execute(power->plan);
    for (size_t bin = 0; bin <= power->size / 2; bin++)
        data[bin] = data[2 * bin] * data[2 * bin] + data[2 * bin + 1] * data[2 * bin + 1];
    return data;
}

double power_peak(const double* bins, size_t count, double low, double high)
{
    const double last = (double)(count - 1);
    const double middle = fmin((low + high) / 2, last), share = middle - floor(middle);
    double peak = (1 - share) * bins[(size_t)middle] + share * bins[(size_t)ceil(middle)];
    for (size_t bin = (size_t)ceil(low); (double)bin <= fmin(high, last); bin++)
        peak = fmax(peak, bins[bin]);
    return peak;
}
