/* Box and Muller's transform. */
#include "kernel/lif_rate.h"

/* cos(2 pi t) = sin(2 pi (|t - 1/2| - 1/4)), whose angle is small enough for Taylor's series. */
NEF_INLINE Floats cosine(Floats turns)
{
    const Floats x = ((Floats)((Ints)(turns - 0.5f) & INT32_MAX) - 0.25f) * 6.28318531f, s = x * x;
    return x * (1 + s * (-1.0f / 6 +
                         s * (1.0f / 120 +
                              s * (-1.0f / 5040 + s * (1.0f / 362880 - s * (1 / 39916800.0f))))));
}

void KERNEL_SYMBOL(nef_normals)(float* shares, const float* turns, size_t rows)
{
    for (size_t v = 0; v < rows * VECTORS; v++) {
        Floats radius = at_least_zero(-2 * logarithm(((Floats*)shares)[v]));
        for (int i = 0; i < WIDTH; i++)
            radius[i] = sqrtf(radius[i]);
        ((Floats*)shares)[v] = radius * cosine(((const Floats*)turns)[v]);
    }
}
