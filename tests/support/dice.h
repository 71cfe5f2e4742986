/* Seeded choices, for tests of what must hold for any input. */
#ifndef BASIN_TESTS_DICE_H
#define BASIN_TESTS_DICE_H

#include "check.h"

#include <basin/nef.h>

/* A stream for each seed, and for each of the things that are tried with it. */
static inline NefRandom dice_for(unsigned seed, size_t subject)
{
    NefRandom mixer = {(uint64_t)seed << 32 | subject};
    return (NefRandom){(uint64_t)nef_uniform(&mixer, 0, 0x1p63)};
}

/* From 0 to count - 1. */
static inline unsigned roll(NefRandom* dice, size_t count)
{
    return (unsigned)nef_uniform(dice, 0, (double)count);
}

#define PICK(dice, array) ((array)[roll(dice, COUNT(array))])

#endif
