/* Vectors as wide as the processor's, for loops that are written once and compiled for each kernel.
 *
 * The build defines NEF_KERNEL as the kernel's name, and one of NEF_AVX2, NEF_AVX512 and NEF_NEON
 * or none. Arithmetic is the compiler's own on vector types. Only what it cannot say is spelt out
 * here for each processor. Nothing is fused or approximated, so all kernels give the same bits. */
#ifndef BASIN_KERNEL_SIMD_H
#define BASIN_KERNEL_SIMD_H

#include "kernel/kernel.h"

#include <string.h>

#if defined(NEF_AVX512)
#define WIDTH 16
#elif defined(NEF_AVX2)
#define WIDTH 8
#elif !defined(WIDTH)
#define WIDTH 4
#endif

#if defined(NEF_NEON)
#include <arm_neon.h>
#elif defined(__SSE2__) && !defined(NEF_PLAIN_C)
#include <immintrin.h>
#endif

/* Every x86-64 processor has SSE2, so there the portable kernel may use it. */
#if defined(__SSE2__) && WIDTH == 4 && !defined(NEF_PLAIN_C)
#define NEF_SSE2
#endif

/* KERNEL_SYMBOL(name) is name_avx2, and so on. */
#define KERNEL_JOIN(name, kernel) name##_##kernel
#define KERNEL_EXPAND(name, kernel) KERNEL_JOIN(name, kernel)
#define KERNEL_SYMBOL(name) KERNEL_EXPAND(name, NEF_KERNEL)

enum {
    SHORT_WIDTH = WIDTH > 4 ? 16 : 8,
    VECTORS = NEF_LANES / WIDTH, /* in a row of a table */
    SHORT_VECTORS = NEF_LANES / SHORT_WIDTH,
};

typedef float Floats __attribute__((vector_size(4 * WIDTH), may_alias));
typedef int32_t Ints __attribute__((vector_size(4 * WIDTH), may_alias));
typedef uint32_t Words __attribute__((vector_size(4 * WIDTH), may_alias));
typedef int16_t Shorts __attribute__((vector_size(2 * SHORT_WIDTH), may_alias));
typedef uint16_t UnsignedShorts __attribute__((vector_size(2 * SHORT_WIDTH), may_alias));

/* The outcome of a comparison: a bit for each lane, or a word of all ones or all zeros. */
#if defined(NEF_AVX512)
typedef __mmask16 Mask;
#else
typedef Ints Mask;
#endif

NEF_INLINE Floats floats(float value)
{
    return value - (Floats){0};
}

NEF_INLINE Ints ints(int32_t value)
{
    return value + (Ints){0};
}

/* Where the sign bit of `sign` is set, `yes`. */
NEF_INLINE Floats choose(Ints sign, Floats yes, Floats no)
{
#if defined(NEF_AVX2)
    return _mm256_blendv_ps(no, yes, (__m256)sign);
#else
    const Ints mask = sign < 0;
    return (Floats)((mask & (Ints)yes) | (~mask & (Ints)no));
#endif
}

NEF_INLINE Mask above(Ints a, Ints b)
{
#if defined(NEF_AVX512)
    return _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
#else
    return a > b;
#endif
}

NEF_INLINE Floats where(Mask mask, Floats yes, Floats no)
{
#if defined(NEF_AVX512)
    return _mm512_mask_mov_ps(no, mask, yes);
#elif defined(NEF_AVX2)
    return choose(mask, yes, no);
#else
    return (Floats)((mask & (Ints)yes) | (~mask & (Ints)no));
#endif
}

/* A negative value, or -0, becomes 0. */
NEF_INLINE Floats at_least_zero(Floats value)
{
#if defined(NEF_AVX512)
    return (Floats)_mm512_max_epi32((__m512i)value, _mm512_setzero_si512());
#elif defined(NEF_AVX2)
    return (Floats)_mm256_max_epi32((__m256i)value, _mm256_setzero_si256());
#elif defined(NEF_NEON)
    return (Floats)vmaxq_s32((int32x4_t)value, vdupq_n_s32(0));
#else
    return (Floats)((Ints)value & ((Ints)value > 0));
#endif
}

/* Of a value that is not negative. */
NEF_INLINE Floats at_most_one(Floats value)
{
#if defined(NEF_AVX512)
    return (Floats)_mm512_min_epi32((__m512i)value, (__m512i)floats(1));
#elif defined(NEF_AVX2)
    return (Floats)_mm256_min_epi32((__m256i)value, (__m256i)floats(1));
#else
    return where(above((Ints)value, (Ints)floats(1)), floats(1), value);
#endif
}

/* The low half of each word is -1 where `low` is true, and the high half where `high` is. */
NEF_INLINE Ints pair_up(Mask low, Mask high)
{
#if defined(NEF_AVX512)
    const __m512i halves = _mm512_maskz_mov_epi32(low, (__m512i)ints(0xffff));
    return (Ints)_mm512_mask_or_epi32(halves, high, halves, (__m512i)ints(~0xffff));
#elif defined(NEF_AVX2)
    return (Ints)_mm256_blend_epi16((__m256i)low, (__m256i)high, 0xaa);
#else
    return (low & 0xffff) | (high & ~0xffff);
#endif
}

/* Each word is two signed halves: this is low times low plus high times high. */
NEF_INLINE Words dot_pairs(Ints a, Ints b)
{
#if defined(NEF_AVX512)
    /* `a` is the one from a table, and GCC reads only the second operand straight from memory. */
    return (Words)_mm512_madd_epi16((__m512i)b, (__m512i)a);
#elif defined(NEF_AVX2)
    return (Words)_mm256_madd_epi16((__m256i)a, (__m256i)b);
#elif defined(NEF_SSE2)
    return (Words)_mm_madd_epi16((__m128i)a, (__m128i)b);
#elif defined(NEF_NEON)
    const int16x8_t x = (int16x8_t)a, y = (int16x8_t)b;
    return (Words)vpaddq_s32(vmull_s16(vget_low_s16(x), vget_low_s16(y)), vmull_high_s16(x, y));
#else
    const Ints low_a = (Ints)((Words)a << 16) >> 16, low_b = (Ints)((Words)b << 16) >> 16;
    return (Words)(low_a * low_b) + (Words)((a >> 16) * (b >> 16));
#endif
}

/* Each short is a fraction, -1 to just under 1. The product is rounded to the nearest. */
NEF_INLINE Shorts times(Shorts a, Shorts b)
{
#if defined(NEF_AVX2) || defined(NEF_AVX512)
    return (Shorts)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
#elif defined(NEF_SSE2)
    const UnsignedShorts high = (UnsignedShorts)_mm_mulhi_epi16((__m128i)a, (__m128i)b);
    const UnsignedShorts low = (UnsignedShorts)a * (UnsignedShorts)b >> 14;
    return (Shorts)(high + high + (UnsignedShorts)_mm_avg_epu16((__m128i)low, _mm_setzero_si128()));
#elif defined(NEF_NEON)
    return (Shorts)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
#else
    typedef int32_t Wide __attribute__((vector_size(2 * sizeof(Shorts))));
    const Wide product = __builtin_convertvector(a, Wide) * __builtin_convertvector(b, Wide);
    return __builtin_convertvector((product + 0x4000) >> 15, Shorts);
#endif
}

/* The sum of the lanes, modulo 2^32. */
NEF_INLINE uint32_t total(Words words)
{
    typedef uint32_t Four __attribute__((vector_size(16)));
    Four parts[WIDTH / 4], sum = {0};
    memcpy(parts, &words, sizeof parts);
    for (int i = 0; i < WIDTH / 4; i++)
        sum += parts[i];
    sum += (Four){sum[2], sum[3], sum[0], sum[1]};
    sum += (Four){sum[1], sum[0], sum[3], sum[2]};
    return sum[0];
}

NEF_INLINE bool any_bit(Ints words)
{
#if defined(NEF_AVX512)
    return _mm512_test_epi32_mask((__m512i)words, (__m512i)words) != 0;
#elif defined(NEF_AVX2)
    return !_mm256_testz_si256((__m256i)words, (__m256i)words);
#else
    uint64_t parts[WIDTH / 2], all = 0;
    memcpy(parts, &words, sizeof parts);
    for (int i = 0; i < WIDTH / 2; i++)
        all |= parts[i];
    return all != 0;
#endif
}

/* Bit i is the sign of lane i. */
NEF_INLINE uint32_t sign_bits(Floats values)
{
#if defined(NEF_AVX512)
    return _mm512_movepi32_mask((__m512i)values);
#elif defined(NEF_AVX2)
    return (uint32_t)_mm256_movemask_ps(values);
#elif defined(NEF_SSE2)
    return (uint32_t)_mm_movemask_ps(values);
#else
    uint32_t bits = 0;
    for (int i = 0; i < WIDTH; i++)
        bits |= ((Words)values)[i] >> 31 << i;
    return bits;
#endif
}

/* Bit 2 i + 1 is set if lane i is not negative, and no other is. */
NEF_INLINE uint32_t not_negative(Shorts values)
{
#if defined(NEF_AVX2) || defined(NEF_AVX512)
    return ~(uint32_t)_mm256_movemask_epi8((__m256i)values) & 0xaaaaaaaa;
#elif defined(NEF_SSE2)
    return ~(uint32_t)_mm_movemask_epi8((__m128i)values) & 0xaaaa;
#else
    uint64_t parts[SHORT_WIDTH / 4];
    uint32_t bits = 0;
    memcpy(parts, &values, sizeof parts);
    for (int i = 0; i < SHORT_WIDTH / 4; i++) /* the product gathers the four in its top byte */
        bits |= (uint32_t)((~parts[i] >> 15 & 0x0001000100010001) * 0x0200080020008000 >> 56)
                << 8 * i;
    return bits;
#endif
}

/* The sum of a row, in the same order at any width. */
NEF_INLINE float row_total(const Floats row[VECTORS])
{
    typedef float Four __attribute__((vector_size(16)));
    Four parts[NEF_LANES / 4];
    memcpy(parts, row, sizeof parts);
    const Four sum = (parts[0] + parts[2]) + (parts[1] + parts[3]);
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

#endif
