#include "poisson.h"

Background poisson_prepare(double mean)
{
    const double draws = 1 << 16;
    Background background;
    double chance = exp(-mean), more = 1 - chance, left = round(mean * draws);
    for (int events = 1; events < MOST_EVENTS; events++) {
        chance *= mean / events;
        more -= chance;
        background.below[events] = (int16_t)(INT16_MIN + round(more * draws));
        left -= round(more * draws);
    }
    background.below[0] = (int16_t)(INT16_MIN + left); /* which makes up for the rounding */
    return background;
}

void poisson_sparse(double mean, NefRandom* random, uint32_t count, float* slots)
{
    const double none = exp(-mean * count);
    double product = nef_uniform(random, 0, 1);
    while (product > none) {
        slots[(uint32_t)nef_uniform(random, 0, count) % count] += 1;
        product *= nef_uniform(random, 0, 1);
    }
}
