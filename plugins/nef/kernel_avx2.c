/* The kernel for x86 processors with AVX2 and FMA. kernel_portable.c says the same in plain C. */
#include "kernel.h"

#include <immintrin.h>

/* Called with constants, these functions turn into loops with everything in registers. */
#define SPECIALISED __attribute__((always_inline)) static inline

enum {
    WIDTH = 8,
    VECTORS = NEF_LANES / WIDTH, /* in a row of a block */
    TERMS_AT_ONCE = 6,
};

typedef __m256 Vector;

static Vector all(float value)
{
    return _mm256_set1_ps(value);
}

SPECIALISED Vector current_of(const float* rows, const float* restrict x, size_t dimensions)
{
    Vector current = _mm256_load_ps(rows);
    for (size_t d = 0; d < dimensions; d++)
        current = _mm256_fmadd_ps(_mm256_load_ps(rows + (1 + d) * NEF_LANES), all(x[d]), current);
    return current;
}

SPECIALISED void spike_in(const NefNeurons* neurons, const float* restrict x, size_t dimensions)
{
    const float* rows = neurons->encoders;
    float *voltage = neurons->voltage, *activity = neurons->activity;
    const float* end = voltage + neurons->blocks * NEF_LANES;
    const Vector one = all(1), zero = all(0);
    for (; voltage < end; rows += (1 + dimensions) * NEF_LANES)
        for (size_t v = 0; v < VECTORS; v++, voltage += WIDTH, activity += WIDTH) {
            const Vector current = current_of(rows + v * WIDTH, x, dimensions);
            const Vector was = _mm256_load_ps(voltage);
            const Vector risen =
                _mm256_blendv_ps(_mm256_fmadd_ps(current - was, all(NEF_MEMBRANE_SHARE), was),
                                 _mm256_fnmadd_ps(was, current, zero), was);
            const Vector fired = _mm256_cmp_ps(risen, one, _CMP_GT_OQ);
            const Vector share = (one - risen) / (current - one);
            _mm256_store_ps(voltage, _mm256_blendv_ps(_mm256_max_ps(risen, zero), share, fired));
            _mm256_store_ps(activity, _mm256_and_ps(fired, one));
        }
}

static void spike(const NefNeurons* neurons, const float* x)
{
    if (neurons->dimensions == 1)
        spike_in(neurons, x, 1);
    else if (neurons->dimensions == 2)
        spike_in(neurons, x, 2);
    else if (neurons->dimensions == 3)
        spike_in(neurons, x, 3);
    else
        spike_in(neurons, x, neurons->dimensions);
}

/* For y = m 2^e with m within a factor sqrt 2 of 1, ln y = e ln 2 + 2 atanh((m - 1) / (m + 1)). */
static Vector logarithm(Vector y)
{
    const __m256i bits = _mm256_castps_si256(y);
    const __m256i e =
        _mm256_srai_epi32(_mm256_sub_epi32(bits, _mm256_castps_si256(all(0.70710678f))), 23);
    const Vector m = _mm256_castsi256_ps(_mm256_sub_epi32(bits, _mm256_slli_epi32(e, 23)));
    const Vector z = (m - 1) / (m + 1), square = z * z;
    Vector series = _mm256_fmadd_ps(square, all(2.0f / 7), all(2.0f / 5));
    series = _mm256_fmadd_ps(square, series, all(2.0f / 3));
    series = _mm256_fmadd_ps(square, series, all(2));
    return _mm256_fmadd_ps(_mm256_cvtepi32_ps(e), all(0.69314718f), z * series);
}

static void rate(const NefNeurons* neurons, const float* x)
{
    for (size_t i = 0; i < neurons->blocks * NEF_LANES; i += WIDTH) {
        const float* rows = neurons->encoders + nef_table_index(1 + neurons->dimensions, i, 0);
        const Vector current = current_of(rows, x, neurons->dimensions);
        const Vector steps =
            _mm256_fmadd_ps(logarithm(current / (current - 1)), all(NEF_MEMBRANE_STEPS), all(1));
        _mm256_store_ps(neurons->activity + i,
                        _mm256_and_ps(_mm256_cmp_ps(current, all(1), _CMP_GT_OQ), 1 / steps));
    }
}

static float total(Vector vector)
{
    __m128 sum = _mm256_castps256_ps128(vector) + _mm256_extractf128_ps(vector, 1);
    sum += _mm_movehl_ps(sum, sum);
    return sum[0] + sum[1];
}

SPECIALISED void decode_some(const NefNeurons* neurons, size_t first, size_t count, float* terms)
{
    Vector sums[TERMS_AT_ONCE][VECTORS];
    for (size_t term = 0; term < count; term++)
        for (size_t v = 0; v < VECTORS; v++)
            sums[term][v] = all(0);
    for (size_t block = 0; block < neurons->blocks; block++) {
        const float* rows = neurons->decoders + (block * neurons->terms + first) * NEF_LANES;
        for (size_t v = 0; v < VECTORS; v++) {
            const Vector spikes = _mm256_load_ps(neurons->activity + block * NEF_LANES + v * WIDTH);
            for (size_t term = 0; term < count; term++)
                sums[term][v] = _mm256_fmadd_ps(_mm256_load_ps(rows + term * NEF_LANES + v * WIDTH),
                                                spikes, sums[term][v]);
        }
    }
    for (size_t term = 0; term < count; term++)
        terms[first + term] = total(sums[term][0] + sums[term][1]);
}

static void decode(const NefNeurons* neurons, float* terms)
{
    for (size_t first = 0; first < neurons->terms; first += TERMS_AT_ONCE) {
        const size_t left = neurons->terms - first;
        if (left == 1)
            decode_some(neurons, first, 1, terms);
        else if (left == 2)
            decode_some(neurons, first, 2, terms);
        else if (left == 3)
            decode_some(neurons, first, 3, terms);
        else if (left == 4)
            decode_some(neurons, first, 4, terms);
        else if (left == 5)
            decode_some(neurons, first, 5, terms);
        else
            decode_some(neurons, first, TERMS_AT_ONCE, terms);
    }
}

static uint32_t count(uint32_t* voltage, uint32_t neurons, uint32_t drive)
{
    const __m256i push = _mm256_set1_epi32((int)drive);
    const __m256i below = _mm256_set1_epi32((1 << NEF_IF_BITS) - 1);
    __m256i spikes = _mm256_setzero_si256();
    for (; neurons >= WIDTH; neurons -= WIDTH, voltage += WIDTH) {
        const __m256i risen = _mm256_add_epi32(_mm256_loadu_si256((__m256i*)voltage), push);
        spikes = _mm256_add_epi32(spikes, _mm256_srli_epi32(risen, NEF_IF_BITS));
        _mm256_storeu_si256((__m256i*)voltage, _mm256_and_si256(risen, below));
    }
    __m128i sum =
        _mm_add_epi32(_mm256_castsi256_si128(spikes), _mm256_extracti128_si256(spikes, 1));
    sum = _mm_add_epi32(sum, _mm_unpackhi_epi64(sum, sum));
    sum = _mm_add_epi32(sum, _mm_shuffle_epi32(sum, 1));
    const uint32_t counted = (uint32_t)_mm_cvtsi128_si32(sum);
    return neurons ? counted + nef_kernel_portable.count(voltage, neurons, drive) : counted;
}

const NefKernel nef_kernel_avx2 = {"avx2", spike, rate, decode, count};
