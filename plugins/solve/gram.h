/* Sums of products of small whole numbers, which take most of the time that decoders cost.
 *
 * They are not left to BLAS, for three reasons. In 16 bits a processor multiplies four times as
 * many numbers at once as in double precision, and still rounds nothing. About half the rates are
 * zero, and can be skipped. And on a processor that is newer than itself, OpenBLAS falls back to
 * SSE3. */
#ifndef BASIN_SOLVE_GRAM_H
#define BASIN_SOLVE_GRAM_H

#include "kernel/kernel.h"

enum {
    NEF_GRAM_COLUMNS = 256,
    NEF_GRAM_LARGEST = 4095, /* so that the sum of a row's squares fits into 32 bits */
};

/* Whole numbers from 0 to NEF_GRAM_LARGEST, in at most NEF_GRAM_COLUMNS columns. */
typedef struct NefGramFactor {
    const float* values;
    size_t columns;
    size_t row_stride, column_stride;
} NefGramFactor;

typedef struct NefGram NefGram;

/* Room to work on factors of so many rows, for free(); or NULL. */
NefGram* nef_gram_new(size_t rows, const NefKernel* kernel, const BasinTeam* team);

/* Adds weight B B' to the lower triangle of the column-major `sum`, and spoils the upper one. */
void nef_gram_add(NefGram* gram, const NefGramFactor* factor, double weight, double* sum);

#endif
