/* Least-squares fits of one sine and an offset, as in IEEE 1057, but weighted by a squared Hann
 * window so that whatever happens at the two ends does not count. Unlike the bins of a transform, a
 * fit has no leakage: it needs only a few cycles, and sees noise however far down. */
#ifndef BASIN_ANALYSIS_SINE_H
#define BASIN_ANALYSIS_SINE_H

#include <stddef.h>

/* offset + cosine cos(w n) + sine sin(w n), with n counted from the middle of the samples. */
typedef struct Sine {
    double w; /* radians a sample */
    double cosine, sine, offset;
} Sine;

/* The best fit at the frequency w. */
Sine sine_fit(const float* samples, size_t count, double w);

/* The best fit near w, which must be right to within a bin. */
Sine sine_find(const float* samples, size_t count, double w);

typedef struct Remainder {
    double power;          /* of all but the sine and the offset */
    double harmonic_power; /* of harmonics 2 to 10, below half the sample rate */
} Remainder;

Remainder sine_remainder(const float* samples, size_t count, Sine sine);

static inline double sine_power(Sine sine)
{
    return (sine.cosine * sine.cosine + sine.sine * sine.sine) / 2;
}

#endif
