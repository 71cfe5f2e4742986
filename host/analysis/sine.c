#include "analysis/sine.h"

#include <complex.h>
#include <lapacke.h>
#include <math.h>

enum { LAST_HARMONIC = 10 };

static double weight_at(size_t i, size_t count)
{
    const double s = sin(M_PI * ((double)i + 0.5) / (double)count);
    return s * s * s * s;
}

static double from_middle(size_t i, size_t count)
{
    return (double)i - (double)(count - 1) / 2;
}

static double value_of(Sine sine, double c, double s)
{
    return sine.offset + sine.cosine * c + sine.sine * s;
}

/* One Gauss-Newton step in the first `unknowns` of: offset, cosine, sine and frequency. */
static Sine improve(const float* samples, size_t count, Sine sine, int unknowns)
{
    const double scale = 1 / ((double)count * sqrt(sine_power(sine) + 1e-300));
    double normal[4][4] = {{0}}, step[4] = {0}, singular[4];
    for (size_t i = 0; i < count; i++) {
        const double n = from_middle(i, count), c = cos(sine.w * n), s = sin(sine.w * n);
        const double slopes[4] = {1, c, s, scale * n * (sine.sine * c - sine.cosine * s)};
        const double weight = weight_at(i, count), miss = (double)samples[i] - value_of(sine, c, s);
        for (int a = 0; a < 4; a++) {
            step[a] += weight * slopes[a] * miss;
            for (int b = 0; b < 4; b++)
                normal[a][b] += weight * slopes[a] * slopes[b];
        }
    }
    /* By singular values, since at 0 Hz and at half the rate some columns coincide or vanish. */
    int rank = 0;
    if (LAPACKE_dgelss(LAPACK_COL_MAJOR, unknowns, unknowns, 1, &normal[0][0], 4, step, 4, singular,
                       1e-9, &rank) != 0)
        return sine;
    const double bin = 2 * M_PI / (double)count;
    const double shift = unknowns == 4 ? fmax(-bin / 2, fmin(scale * step[3], bin / 2)) : 0;
    return (Sine){sine.w + shift, sine.cosine + step[1], sine.sine + step[2],
                  sine.offset + step[0]};
}

Sine sine_fit(const float* samples, size_t count, double w)
{
    return improve(samples, count, (Sine){.w = w}, 3);
}

Sine sine_find(const float* samples, size_t count, double w)
{
    const double bin = 2 * M_PI / (double)count;
    Sine sine = sine_fit(samples, count, w);
    for (int round = 0; round < 8; round++) {
        const double was = sine.w;
        sine = improve(samples, count, sine, 4);
        if (fabs(sine.w - w) > 2 * bin || sine.w < bin / 2 || sine.w > M_PI)
            return sine_fit(samples, count, w); /* it is no steady tone */
        if (fabs(sine.w - was) < 1e-5 * bin)
            break;
    }
    return improve(samples, count, sine, 3);
}

Remainder sine_remainder(const float* samples, size_t count, Sine sine)
{
    double weights = 0, squares = 0;
    double complex harmonics[LAST_HARMONIC + 1] = {0};
    for (size_t i = 0; i < count; i++) {
        const double complex turn = cexp((double complex)I * sine.w * from_middle(i, count));
        const double weight = weight_at(i, count);
        const double miss = (double)samples[i] - value_of(sine, creal(turn), cimag(turn));
        weights += weight;
        squares += weight * miss * miss;
        double complex term = weight * miss * turn;
        for (int k = 2; k <= LAST_HARMONIC; k++) {
            term *= turn;
            harmonics[k] += term;
        }
    }
    Remainder remainder = {squares / weights, 0};
    for (int k = 2; k <= LAST_HARMONIC && k * sine.w < M_PI; k++)
        remainder.harmonic_power += 2 * pow(cabs(harmonics[k]) / weights, 2);
    return remainder;
}
