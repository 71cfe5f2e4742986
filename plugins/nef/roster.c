#include "roster.h"

#include <string.h>

/* How far the input may move before blocks wake. The further, the fewer can sleep. */
#define LEEWAY 0.05f
#define ROUNDING 0.002f /* is allowed for besides */

/* Steps between reviews: so that a fast input does not pay for many, and under a steady one more
   blocks fall asleep. */
enum { SOONEST = 8, LATEST = 64 };

typedef struct Review {
    uint32_t awake, age;
    float x[];
} Review;

/* What it knows is about the voltages, and so is state like them. */
struct NefRoster {
    const NefKernel* kernel;
    uint32_t blocks, dimensions;
    const float* margins;
    float coarsest_bit;
    uint32_t *all, *awake;
    Review* last;
};

NefRoster* nef_roster_new(Nef* nef, size_t blocks, uint32_t dimensions, float* gains)
{
    NefRoster* roster = nef_memory(nef, 1, sizeof *roster);
    if (!roster)
        return NULL;
    *roster = (NefRoster){
        .kernel = nef->kernel,
        .blocks = (uint32_t)blocks,
        .dimensions = dimensions,
        .margins = gains,
        .coarsest_bit = ROUNDING / 2 / sqrtf((float)dimensions),
        .all = nef_memory(nef, blocks, sizeof(uint32_t)),
        .awake = nef_state(nef, blocks, sizeof(uint32_t)),
        .last = nef_state(nef, 1, sizeof(Review) + dimensions * sizeof(float)),
    };
    if (!roster->all || !roster->awake || !roster->last)
        return NULL;
    for (size_t i = 0; i < blocks * NEF_BLOCK; i++)
        gains[i] *= (LEEWAY + ROUNDING) * NEF_MEMBRANE_SHARE;
    for (uint32_t block = 0; block < blocks; block++)
        roster->all[block] = block;
    roster->last->awake = roster->blocks;
    return roster;
}

void nef_roster_call(const NefRoster* roster, const NefSpiking* neurons, const float* x, float bit,
                     NefSweep* sweep)
{
    Review* last = roster->last;
    float square = 0;
    for (uint32_t d = 0; d < roster->dimensions; d++)
        square += (x[d] - last->x[d]) * (x[d] - last->x[d]);
    const bool fine = bit <= roster->coarsest_bit, near = fine && square <= LEEWAY * LEEWAY;
    sweep->blocks = roster->all;
    sweep->count = roster->blocks;
    last->age += last->age < LATEST;
    if (fine && last->age >= (near ? LATEST : SOONEST)) {
        last->awake = roster->kernel->list_awake(neurons, sweep, roster->margins, roster->awake);
        last->age = 0;
        memcpy(last->x, x, roster->dimensions * sizeof *x);
    } else if (!near) {
        last->awake = roster->blocks;
    }
    if (last->awake < roster->blocks) {
        sweep->blocks = roster->awake;
        sweep->count = last->awake;
    }
}
