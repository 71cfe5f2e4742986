/* Four values at a time. A single value goes through the same functions, in all four lanes. */
#include "expr/rules.h"

#include <immintrin.h>

enum { LANES = 4 };

/* From libmvec, which is part of glibc. No header declares them: the names are the vector ABI's. */
__m256d vector_sin(__m256d a) __asm__("_ZGVdN4v_sin");
__m256d vector_cos(__m256d a) __asm__("_ZGVdN4v_cos");
__m256d vector_tan(__m256d a) __asm__("_ZGVdN4v_tan");
__m256d vector_tanh(__m256d a) __asm__("_ZGVdN4v_tanh");
__m256d vector_exp(__m256d a) __asm__("_ZGVdN4v_exp");
__m256d vector_log(__m256d a) __asm__("_ZGVdN4v_log");
__m256d vector_exp2(__m256d a) __asm__("_ZGVdN4v_exp2");
__m256d vector_pow(__m256d a, __m256d b) __asm__("_ZGVdN4vv_pow");

#define ALL(value) _mm256_set1_pd(value)
#define WHERE(a, test, b) _mm256_cmp_pd(a, b, _CMP_##test##_OQ)
#define EVERY_LANE ((1 << LANES) - 1)

INLINE __m256d magnitude(__m256d a)
{
    return _mm256_andnot_pd(ALL(-0.0), a);
}

/* An error in the last place must not make sqrt(1 - tanh(x)^2) a NaN. A NaN stays one. */
INLINE __m256d within_one(__m256d a)
{
    return _mm256_min_pd(ALL(1), _mm256_max_pd(ALL(-1), a));
}

/* Replaces the lanes of `result` that are named in `lanes` by what the C library gives. */
__attribute__((noinline)) static __m256d redo(Op op, __m256d a, __m256d b, __m256d result,
                                              int lanes)
{
    for (int i = 0; i < LANES; i++)
        if (lanes >> i & 1)
            result[i] = apply(op, a[i], b[i]);
    return result;
}

/* A wave's crests are exactly 1 and -1, and nothing lies beyond them. */
INLINE __m256d with_crests(Op op, __m256d a, __m256d wave)
{
    const int near = _mm256_movemask_pd(WHERE(magnitude(wave), GT, ALL(1 - 0x1p-50)));
    return near ? redo(op, a, a, wave, near) : wave;
}

/* a - floor(a / b) b is rounded once, like modulo()'s result. The quotient may have been rounded up
   to a whole number, which shows in the sign of the rest. */
INLINE __m256d vector_modulo(__m256d a, __m256d b)
{
    const __m256d whole = _mm256_floor_pd(a / b);
    __m256d rest = _mm256_fnmadd_pd(whole, b, a);
    const __m256d sign_of_b = _mm256_and_pd(ALL(-0.0), b);
    const __m256d over = WHERE(_mm256_xor_pd(rest, sign_of_b), LT, ALL(0));
    rest = _mm256_blendv_pd(rest, _mm256_fnmadd_pd(whole - ALL(1), b, a), over);
    rest = _mm256_blendv_pd(rest, _mm256_and_pd(ALL(-0.0), a), WHERE(rest, EQ, ALL(0)));
    const int sound = _mm256_movemask_pd(_mm256_and_pd(WHERE(magnitude(whole), LT, ALL(0x1p52)),
                                                       WHERE(magnitude(b), LT, ALL(HUGE_VAL))));
    return sound == EVERY_LANE ? rest : redo(OP_MODULO, a, b, rest, ~sound);
}

/* A power can be exact only if its exponent is a multiple of 1/1024. The C library gets those
   right, and so does exp2(). */
INLINE __m256d vector_power(__m256d a, __m256d b)
{
    const __m256d of_two = WHERE(a, EQ, ALL(2));
    const int twos = _mm256_movemask_pd(of_two);
    if (twos == EVERY_LANE)
        return vector_exp2(b);
    const __m256d scaled = b * ALL(1024);
    const int exact = _mm256_movemask_pd(WHERE(_mm256_floor_pd(scaled), EQ, scaled)) & ~twos;
    __m256d result = exact == EVERY_LANE ? a : vector_pow(a, b);
    if (twos)
        result = _mm256_blendv_pd(result, vector_exp2(b), of_two);
    return exact ? redo(OP_POWER, a, b, result, exact) : result;
}

INLINE bool has_vector_function(Op op)
{
    return (op >= OP_SIN && op <= OP_LOG) || op == OP_MODULO || op == OP_POWER;
}

INLINE __m256d vector_apply(Op op, __m256d a, __m256d b)
{
    /* clang-format off */
    switch (op) {
    case OP_SIN:    return with_crests(op, a, vector_sin(a));
    case OP_COS:    return with_crests(op, a, vector_cos(a));
    case OP_TAN:    return vector_tan(a);
    case OP_TANH:   return within_one(vector_tanh(a));
    case OP_EXP:    return vector_exp(a);
    case OP_LOG:    return vector_log(a);
    case OP_MODULO: return vector_modulo(a, b);
    default:        return vector_power(a, b);
    }
    /* clang-format on */
}

__attribute__((noinline)) static double one_by_vector(Op op, double a, double b)
{
    return vector_apply(op, ALL(a), ALL(b))[0];
}

static double one(Op op, double a, double b)
{
    if (op == OP_POWER && is_small_power(b))
        return small_power(a, b);
    return has_vector_function(op) ? one_by_vector(op, a, b) : apply(op, a, b);
}

INLINE __m256d load(ExprRow operand, size_t frame)
{
    return operand.constant ? ALL(operand.values[0]) : _mm256_loadu_pd(operand.values + frame);
}

static void row(Op op, ExprRow a, ExprRow b, double* out, uint32_t frames)
{
    if (!has_vector_function(op) || (op == OP_POWER && b.constant && is_small_power(b.values[0]))) {
        sweep_any(op, a, b, out, frames);
        return;
    }
    size_t i = 0;
    for (; i + LANES <= frames; i += LANES)
        _mm256_storeu_pd(out + i, vector_apply(op, load(a, i), load(b, i)));
    for (; i < frames; i++)
        out[i] = one_by_vector(op, a.values[a.constant ? 0 : i], b.values[b.constant ? 0 : i]);
}

const ExprMath expr_math_avx2 = {one, row};
