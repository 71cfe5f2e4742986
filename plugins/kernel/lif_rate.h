/* The steady rates of a vector of LIF neurons, in spikes a step. */
#ifndef BASIN_KERNEL_LIF_RATE_H
#define BASIN_KERNEL_LIF_RATE_H

#include "kernel/loops.h"

/* For y = m 2^e with m within a factor sqrt 2 of 1, ln y = e ln 2 + 2 atanh((m - 1) / (m + 1)). */
NEF_INLINE Floats logarithm(Floats y)
{
    const Ints e = (Ints)((Words)y - (Words)floats(0.70710678f)) >> 23;
    const Floats m = (Floats)((Words)y - ((Words)e << 23));
    const Floats z = (m - 1) / (m + 1), square = z * z;
    const Floats series = 2 + square * (2.0f / 3 + square * (2.0f / 5 + square * (2.0f / 7)));
    return __builtin_convertvector(e, Floats) * 0.69314718f + z * series;
}

NEF_INLINE Floats rate_of(const NefNeurons* neurons, Floats current)
{
    const Floats steps =
        logarithm(current / (current - 1)) * neurons->membrane_steps + neurons->refractory_steps;
    return (Floats)((current > 1) & (Ints)(1 / steps));
}

#endif
