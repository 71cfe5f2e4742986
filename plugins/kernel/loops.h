/* The functions of a NefKernel, which kernel.h describes. A file that includes this is compiled
   once for each kernel. */
#ifndef BASIN_KERNEL_LOOPS_H
#define BASIN_KERNEL_LOOPS_H

#include "kernel/simd.h"

void KERNEL_SYMBOL(nef_spike)(const NefSpiking* neurons, const NefSweep* sweep, int32_t* sums);
uint32_t KERNEL_SYMBOL(nef_list_awake)(const NefSpiking* neurons, const NefSweep* sweep,
                                       const float* margins, uint32_t* awake);
void KERNEL_SYMBOL(nef_rate)(const NefNeurons* neurons, const float* x);
void KERNEL_SYMBOL(nef_decode)(const NefNeurons* neurons, float* terms);
void KERNEL_SYMBOL(nef_rectify)(const NefNeurons* neurons, const float* x, float* voltage);
double KERNEL_SYMBOL(nef_stagger)(const NefTiers* tiers, double x);
void KERNEL_SYMBOL(nef_feed_back)(const NefTiers* tiers, NefFeedback* state, double pole,
                                  const double* drives, double* decoded, size_t count);
void KERNEL_SYMBOL(nef_multiply)(const int32_t* band, const int16_t* vector, const uint64_t* used,
                                 size_t words, double weight, double* sums, size_t count);

#endif
