/* Four clean filters of one pole at steady cutoffs, in vectors, with the bits that each gives
 * alone.
 */
#ifndef BASIN_FILTER_FOUR_H
#define BASIN_FILTER_FOUR_H

#include "nef/feedback.h"

typedef struct LowPass {
    NefFeedback* loop;
    double share; /* of the way to its input that it goes in a sample */
    const float* in;
    float *low, *high;
} LowPass;

/* [audio] A filter may be named twice. It stops before a frame in which one saturates or falls
   silent, and gives how many it took. */
uint32_t four_low_passes(const LowPass filters[4], uint32_t frames);

#endif
