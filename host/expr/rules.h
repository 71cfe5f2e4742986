/* What each operator means, as loops that the compiler vectorises. Each ExprMath compiles them for
 * its own processor. */
#ifndef BASIN_EXPR_RULES_H
#define BASIN_EXPR_RULES_H

#include "expr/operate.h"

#include <math.h>

#define INLINE __attribute__((always_inline)) static inline

INLINE double modulo(double a, double b)
{
    const double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

INLINE bool is_small_power(double b)
{
    return b == 2 || b == 3 || b == 4;
}

INLINE double small_power(double a, double b)
{
    return a * a * (b == 2 ? 1 : b == 3 ? a : a * a);
}

typedef union Bits {
    uint64_t bits;
    double value;
} Bits;

/* A NaN that no arithmetic gives. With it, `if` needs no operator of three operands. */
static const Bits not_taken = {.bits = 0x7ff8000000001f00};

INLINE double apply(Op op, double a, double b)
{
    /* clang-format off */
    switch (op) {
    case OP_NEGATE:        return -a;
    case OP_SIN:           return sin(a);
    case OP_COS:           return cos(a);
    case OP_TAN:           return tan(a);
    case OP_TANH:          return tanh(a);
    case OP_EXP:           return exp(a);
    case OP_LOG:           return log(a);
    case OP_SQRT:          return sqrt(a);
    case OP_ABS:           return fabs(a);
    case OP_FLOOR:         return floor(a);
    case OP_CEIL:          return ceil(a);
    case OP_ROUND:         return round(a);
    case OP_SIGN:          return a > 0 ? 1 : a < 0 ? -1 : a;
    case OP_HEAVISIDE:     return a > 0 ? 1 : a < 0 ? 0 : a + 0.5;
    case OP_ASIN:          return asin(a);
    case OP_ACOS:          return acos(a);
    case OP_ATAN:          return atan(a);
    case OP_SINH:          return sinh(a);
    case OP_COSH:          return cosh(a);
    case OP_LOG10:         return log10(a);
    case OP_ADD:           return a + b;
    case OP_SUBTRACT:      return a - b;
    case OP_MULTIPLY:      return a * b;
    case OP_DIVIDE:        return a / b;
    case OP_MODULO:        return modulo(a, b);
    case OP_POWER:         return is_small_power(b) ? small_power(a, b) : pow(a, b);
    case OP_LESS:          return a < b ? 1 : 0;
    case OP_LESS_EQUAL:    return a <= b ? 1 : 0;
    case OP_GREATER:       return a > b ? 1 : 0;
    case OP_GREATER_EQUAL: return a >= b ? 1 : 0;
    case OP_EQUAL:         return a == b ? 1 : 0;
    case OP_UNEQUAL:       return a != b ? 1 : 0;
    /* Unlike fmin and fmax these pass a NaN on, so that it gets reported. */
    case OP_MIN:           return a < b || isnan(a) ? a : b;
    case OP_MAX:           return a > b || isnan(a) ? a : b;
    case OP_ATAN2:         return atan2(a, b);
    case OP_THEN:          return isnan(a) ? (double)NAN : a != 0 ? b : not_taken.value;
    case OP_ELSE:          return (Bits){.value = a}.bits == not_taken.bits ? b : a;
    case OP_NUMBER:
    case OP_IF:
    case OP_VARIABLE:
    case OP_CLAMP:         break;
    }
    /* clang-format on */
    return a;
}

/* For a single value. The cheapest operators are worth no call. */
INLINE double apply_one(const ExprMath* math, Op op, double a, double b)
{
    /* clang-format off */
#define INLINED(OP) case OP: return apply(OP, a, b)
    switch (op) {
    INLINED(OP_ADD);  INLINED(OP_SUBTRACT); INLINED(OP_MULTIPLY); INLINED(OP_DIVIDE);
    INLINED(OP_LESS); INLINED(OP_GREATER);  INLINED(OP_NEGATE);   INLINED(OP_ABS);
    default: return math->one(op, a, b);
    }
#undef INLINED
    /* clang-format on */
}

INLINE void sweep(Op op, ExprRow a, ExprRow b, double* restrict out, size_t frames)
{
    const double first_a = a.values[0], first_b = b.values[0];
    if (op_operands(op) == 1 || b.constant)
        for (size_t i = 0; i < frames; i++)
            out[i] = apply(op, a.values[i], first_b);
    else if (a.constant)
        for (size_t i = 0; i < frames; i++)
            out[i] = apply(op, first_a, b.values[i]);
    else
        for (size_t i = 0; i < frames; i++)
            out[i] = apply(op, a.values[i], b.values[i]);
}

/* What takes a few instructions gets loops of its own, without the choice inside. */
INLINE void sweep_any(Op op, ExprRow a, ExprRow b, double* out, size_t frames)
{
    /* clang-format off */
#define OWN_LOOP(OP) case OP: sweep(OP, a, b, out, frames); break
    switch (op) {
    OWN_LOOP(OP_NEGATE);  OWN_LOOP(OP_SQRT);       OWN_LOOP(OP_ABS);      OWN_LOOP(OP_FLOOR);
    OWN_LOOP(OP_ADD);     OWN_LOOP(OP_SUBTRACT);   OWN_LOOP(OP_MULTIPLY); OWN_LOOP(OP_DIVIDE);
    OWN_LOOP(OP_LESS);    OWN_LOOP(OP_LESS_EQUAL); OWN_LOOP(OP_GREATER);  OWN_LOOP(OP_GREATER_EQUAL);
    OWN_LOOP(OP_EQUAL);   OWN_LOOP(OP_UNEQUAL);    OWN_LOOP(OP_MIN);      OWN_LOOP(OP_MAX);
    /* clang-format on */
    default:
        if (op == OP_POWER && b.constant && is_small_power(b.values[0]))
            for (size_t i = 0; i < frames; i++)
                out[i] = small_power(a.values[i], b.values[0]);
        else
            sweep(op, a, b, out, frames);
    }
#undef OWN_LOOP
}

#endif
