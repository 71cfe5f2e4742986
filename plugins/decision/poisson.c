#include "poisson.h"

Train poisson_train(double mean)
{
    const double draws = 1 << 16;
    Train train;
    double chance = exp(-mean), more = 1 - chance, left = rint(mean * draws);
    for (int events = 1; events < MOST_EVENTS; events++) {
        chance *= mean / events;
        more -= chance;
        train.below[events] = (int16_t)(INT16_MIN + rint(more * draws));
        left -= rint(more * draws);
    }
    train.below[0] = (int16_t)(INT16_MIN + left); /* which makes up for the rounding */
    return train;
}
