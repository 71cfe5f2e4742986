#include "nef/random.h"

#define STRIDE UINT64_C(0x9e3779b97f4a7c15)

/* SplitMix64. */
static uint64_t next_bits(NefRandom* random)
{
    uint64_t bits = random->state += STRIDE;
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
}

double nef_uniform(NefRandom* random, double low, double high)
{
    return low + (high - low) * 0x1p-53 * (double)(next_bits(random) >> 11);
}

double nef_normal(NefRandom* random)
{
    const double radius = sqrt(-2 * log(1 - nef_uniform(random, 0, 1)));
    return radius * cos(nef_uniform(random, 0, 2 * NEF_PI));
}

static void draw_ahead(const NefKernel* kernel, NefNormals* ahead, NefRandom random)
{
    for (uint32_t i = 0; i < NEF_DRAWN_AHEAD; i++) {
        ahead->values[i] =
            0x1p-53F * (float)((INT64_C(1) << 53) - (int64_t)(next_bits(&random) >> 11));
        ahead->turns[i] = 0x1p-31F * (float)(int32_t)(next_bits(&random) >> 33);
    }
    kernel->normals(ahead->values, ahead->turns, NEF_DRAWN_AHEAD / NEF_LANES);
    ahead->left = NEF_DRAWN_AHEAD;
}

void nef_normals(const NefKernel* kernel, NefNormals* ahead, NefRandom* random, double deviation,
                 double* values, uint32_t count)
{
    for (uint32_t some = 0; count; count -= some, values += some) {
        if (!ahead->left || ahead->from.state != random->state)
            draw_ahead(kernel, ahead, *random);
        some = count < ahead->left ? count : ahead->left;
        const float* next = ahead->values + NEF_DRAWN_AHEAD - ahead->left;
        for (size_t i = 0; i < some; i++)
            values[i] = deviation * (double)next[i];
        ahead->left -= some;
        ahead->from.state = random->state += 2 * STRIDE * some;
    }
}

void nef_direction(NefRandom* random, uint32_t dimensions, double* vector)
{
    double square = 0;
    while (square == 0)
        for (uint32_t d = 0; d < dimensions; d++) {
            vector[d] = nef_normal(random);
            square += vector[d] * vector[d];
        }
    for (uint32_t d = 0; d < dimensions; d++)
        vector[d] /= sqrt(square);
}

/* The steps are irrational, and no two are in a simple ratio. */
double nef_evenly(uint32_t axis, double offset, uint32_t index)
{
    static const double steps[] = {0.6180339887498949, 0.4142135623730951, 0.7320508075688772};
    return fmod(offset + index * steps[axis % 3], 1);
}
