#include "nef/active_set.h"

#include <string.h>

/* How far the input may move before blocks wake. The further, the fewer can sleep. */
#define LEEWAY 0.05f
#define ROUNDING 0.002f /* is allowed for besides */

/* Steps between listings of the blocks that are awake: so that a fast input does not pay for many,
   and under a steady one more blocks fall asleep. */
enum { SOONEST = 8, LATEST = 64 };

typedef struct LastListing {
    uint32_t awake, age;
    float x[];
} LastListing;

/* What it knows is about the voltages, and so is state like them. */
struct NefActiveSet {
    uint32_t blocks, dimensions;
    const float* margins;
    float coarsest_bit;
    uint32_t *all, *awake;
    LastListing* last;
};

NefActiveSet* nef_active_set_new(Nef* nef, size_t blocks, uint32_t dimensions, float* gains)
{
    NefActiveSet* set = nef_memory(nef, 1, sizeof *set);
    if (!set)
        return NULL;
    *set = (NefActiveSet){
        .blocks = (uint32_t)blocks,
        .dimensions = dimensions,
        .margins = gains,
        .coarsest_bit = ROUNDING / 2 / sqrtf((float)dimensions),
        .all = nef_memory(nef, blocks, sizeof(uint32_t)),
        .awake = nef_state(nef, blocks, sizeof(uint32_t)),
        .last = nef_state(nef, 1, sizeof(LastListing) + dimensions * sizeof(float)),
    };
    if (!set->all || !set->awake || !set->last)
        return NULL;
    for (size_t i = 0; i < blocks * NEF_BLOCK; i++)
        gains[i] *= (LEEWAY + ROUNDING) * NEF_MEMBRANE_SHARE;
    for (uint32_t block = 0; block < blocks; block++)
        set->all[block] = block;
    nef_active_set_wake(set);
    return set;
}

void nef_active_set_wake(const NefActiveSet* set)
{
    set->last->awake = set->blocks;
}

void nef_active_set_choose(const NefActiveSet* set, NefCrew* crew, const float* x, float bit,
                           NefSweep* sweep)
{
    LastListing* last = set->last;
    float square = 0;
    for (uint32_t d = 0; d < set->dimensions; d++)
        square += (x[d] - last->x[d]) * (x[d] - last->x[d]);
    const bool fine = bit <= set->coarsest_bit, near = fine && square <= LEEWAY * LEEWAY;
    sweep->blocks = set->all;
    sweep->count = set->blocks;
    last->age += last->age < LATEST;
    if (fine && last->age >= (near ? LATEST : SOONEST)) {
        last->awake = nef_crew_list_awake(crew, sweep, set->margins, set->awake);
        last->age = 0;
        memcpy(last->x, x, set->dimensions * sizeof *x);
    } else if (!near) {
        last->awake = set->blocks;
    }
    if (last->awake < set->blocks) {
        sweep->blocks = set->awake;
        sweep->count = last->awake;
    }
}
