/* The functions of a NefKernel, which kernel.h describes. A file that includes this is compiled
   once for each kernel. */
#ifndef BASIN_KERNEL_LOOPS_H
#define BASIN_KERNEL_LOOPS_H

#include "kernel/simd.h"

enum { TERMS_AT_ONCE = 6 /* as many sums as find room in 16 registers */ };

/* Runs `call`, in which TERMS is a constant: `count`, or TERMS_AT_ONCE if that is less. */
#define WITH_TERMS(count, call)                                                                    \
    switch (count) {                                                                               \
        TERMS_CASE(case 1, 1, call)                                                                \
        TERMS_CASE(case 2, 2, call)                                                                \
        TERMS_CASE(case 3, 3, call)                                                                \
        TERMS_CASE(case 4, 4, call)                                                                \
        TERMS_CASE(case 5, 5, call)                                                                \
        TERMS_CASE(default, TERMS_AT_ONCE, call)                                                   \
    }
#define TERMS_CASE(label, count, call)                                                             \
    label : {                                                                                      \
        enum { TERMS = (count) };                                                                  \
        call;                                                                                      \
    } break;

/* Of a vector of neurons, whose first row in a table of encoders is at `rows`. */
NEF_INLINE Floats current_of(const Floats* rows, size_t dimensions, const float* x)
{
    Floats current = rows[0];
    for (size_t d = 0; d < dimensions; d++)
        current += rows[(1 + d) * VECTORS] * x[d];
    return current;
}

void KERNEL_SYMBOL(nef_spike)(const NefSpiking* neurons, const NefSweep* sweep, int32_t* sums);
uint32_t KERNEL_SYMBOL(nef_list_awake)(const NefSpiking* neurons, const NefSweep* sweep,
                                       const float* margins, uint32_t* awake);
void KERNEL_SYMBOL(nef_rate)(const NefNeurons* neurons, const float* x);
void KERNEL_SYMBOL(nef_decode)(const NefNeurons* neurons, float* terms);
void KERNEL_SYMBOL(nef_step_cells)(const NefNeurons* neurons, const NefCells* cells,
                                   const float* x);
void KERNEL_SYMBOL(nef_learn)(const NefNeurons* neurons, float* traces, float share,
                              const float* steps);
uint32_t KERNEL_SYMBOL(nef_list_negative)(const float* values, const uint32_t* names, size_t count,
                                          uint32_t* list);
void KERNEL_SYMBOL(nef_rectify)(const NefNeurons* neurons, const float* x, float* voltage,
                                float* terms);
void KERNEL_SYMBOL(nef_normals)(float* shares, const float* turns, size_t rows);
void KERNEL_SYMBOL(nef_multiply)(const int32_t* band, const int16_t* vector, const uint64_t* used,
                                 size_t words, double weight, double* sums, size_t count);
void KERNEL_SYMBOL(nef_weigh)(const NefWeighing* job);
void KERNEL_SYMBOL(nef_echo)(const NefNeurons* neurons, const NefPoints* points);

#endif
