#include "poisson.h"

enum { SLOTS_PER_DRAW = 64 / SLOT_BITS };

/* SplitMix64. The kit gives no raw bits, and one draw of them places five events. */
static uint64_t bits(uint64_t* state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    return z ^ (z >> 31);
}

void poisson_prepare(Background* background, double mean)
{
    double chance = exp(-mean * SLOTS), sum = 0;
    for (int events = 0; events < MAX_EVENTS; events++) {
        background->at_most[events] = sum += chance;
        chance *= mean * SLOTS / (events + 1);
    }
}

void poisson_background(const Background* background, NefRandom* random, float* slots)
{
    const double share = nef_uniform(random, 0, 1);
    uint32_t events = 0;
    for (uint32_t half = MAX_EVENTS / 2; half > 0; half /= 2)
        events += half * (background->at_most[events + half - 1] < share);

    uint64_t state = random->state;
    for (; events >= SLOTS_PER_DRAW; events -= SLOTS_PER_DRAW) {
        const uint64_t draw = bits(&state);
#pragma GCC unroll 5
        for (int i = 0; i < SLOTS_PER_DRAW; i++)
            slots[(draw >> (i * SLOT_BITS)) % SLOTS] += 1;
    }
    for (uint64_t draw = bits(&state); events > 0; events--, draw >>= SLOT_BITS)
        slots[draw % SLOTS] += 1;
    random->state = state;
}

void poisson_sparse(double mean, NefRandom* random, uint32_t count, float* slots)
{
    const double none = exp(-mean * count);
    double product = nef_uniform(random, 0, 1);
    while (product > none) {
        slots[bits(&random->state) % count] += 1;
        product *= nef_uniform(random, 0, 1);
    }
}
