/* The operators and functions, on one value or on a row of them. Both give the same bits, whatever
 * else a row holds. Everything here is real-time safe. */
#ifndef BASIN_EXPR_OPERATE_H
#define BASIN_EXPR_OPERATE_H

#include "expr/program.h"

typedef struct ExprMath {
    /* An operator with one operand ignores `b`. */
    double (*one)(Op op, double a, double b);
    /* At least one of its operands is not constant, and `out` overlaps neither. */
    void (*row)(Op op, ExprRow a, ExprRow b, double* out, uint32_t frames);
} ExprMath;

/* For any processor: the C library, a value at a time. */
extern const ExprMath expr_math_portable;

/* For AVX2 with FMA: glibc's vector functions, which may be a few units in the last place off.
   Arithmetic, comparisons, %, and powers that a double holds exactly are the same in both. */
extern const ExprMath expr_math_avx2;

#endif
