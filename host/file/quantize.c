#include "file/quantize.h"

#include <math.h>

/* In -1..1: the difference of the two halves of SplitMix64's output at this place. */
static double triangular(uint64_t place)
{
    uint64_t bits = (place + 1) * 0x9e3779b97f4a7c15u;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9u;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebu;
    bits ^= bits >> 31;
    return (double)((int64_t)(bits >> 32) - (int64_t)(bits & UINT32_MAX)) * 0x1p-32;
}

/* To the nearest, for a size below 2^24. floor() would be a call on a plain x86-64. */
static int32_t nearest(double value)
{
    return (int32_t)(value + (0x1p24 + 0.5)) - (1 << 24);
}

uint64_t quantize(int* out, const float* samples, size_t count, uint32_t bits, uint64_t first)
{
    const int32_t full = 1 << (bits - 1), step = 1 << (32 - bits);
    uint64_t clipped = 0;
    for (size_t i = 0; i < count; i++) {
        const float sample = samples[i];
        clipped += fabsf(sample) > 1;
        const double exact = (double)(sample > 1      ? 1
                                      : sample < -1   ? -1
                                      : isnan(sample) ? 0
                                                      : sample) *
                             full;
        int32_t whole = nearest(exact);
        if (bits == 16 && whole != exact)
            whole = nearest(exact + triangular(first + i));
        out[i] = (whole >= full ? full - 1 : whole < -full ? -full : whole) * step;
    }
    return clipped;
}
