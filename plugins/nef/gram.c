#include "gram.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#ifdef __x86_64__
#include <immintrin.h>
#endif

enum {
    BAND = 64, /* rows, whose sums with one other row fill half the vector registers */
    COLUMNS = NEF_GRAM_COLUMNS,
    PAIRS = COLUMNS / 2, /* of columns: a multiply-add of 16 bits takes two at a time */
    WORDS = PAIRS / 64,
};

typedef struct Row {
    int16_t values[COLUMNS];
    uint64_t used[WORDS]; /* a bit for each pair that is not zero */
} Row;

struct NefGram {
    size_t count;
    bool avx2;
    Row rows[]; /* with zeros up to a whole band */
};

/* Both kernels add to BAND rows of `sum`, from `top` on, as far right as the diagonal. */

static void add_products(const uint32_t* products, size_t count, double weight, double* sum)
{
    for (size_t i = 0; i < count; i++)
        sum[i] += weight * products[i];
}

static void add_band_portable(const NefGram* gram, size_t top, size_t height, double weight,
                              double* sum)
{
    enum { AT_ONCE = 8, PART = COLUMNS / WORDS }; /* the sum over a part fits into 31 bits */
    for (size_t j = 0; j < top + height; j++) {
        const Row* across = &gram->rows[j];
        uint32_t products[BAND] = {0};
        for (size_t i = 0; i < height; i += AT_ONCE)
            for (size_t word = 0; word < WORDS; word++) {
                const Row* down = &gram->rows[top + i];
                uint64_t used = 0;
                for (size_t n = 0; n < AT_ONCE; n++)
                    used |= down[n].used[word];
                if (!(used & across->used[word]))
                    continue;
                int32_t dots[AT_ONCE] = {0};
                for (size_t k = 0; k < PART; k++)
                    for (size_t n = 0; n < AT_ONCE; n++)
                        dots[n] +=
                            down[n].values[word * PART + k] * across->values[word * PART + k];
                for (size_t n = 0; n < AT_ONCE; n++)
                    products[i + n] += (uint32_t)dots[n];
            }
        add_products(products, height, weight, sum + j * gram->count + top);
    }
}

#ifdef __x86_64__
/* The band is turned on its side and stays in the first-level cache. Each row in turn picks from it
   the pairs of columns that neither has all zero. */
__attribute__((target("avx2"))) static void add_band_avx2(const NefGram* gram, size_t top,
                                                          size_t height, double weight, double* sum)
{
    enum { WIDTH = 8, VECTORS = BAND / WIDTH, AHEAD = 2, LINE = 64 };
    _Alignas(LINE) int16_t band[PAIRS][BAND][2];
    uint64_t used[WORDS] = {0};
    for (size_t i = 0; i < BAND; i++) {
        const Row* down = &gram->rows[top + i];
        for (size_t pair = 0; pair < PAIRS; pair++)
            memcpy(band[pair][i], &down->values[2 * pair], sizeof band[pair][i]);
        for (size_t word = 0; word < WORDS; word++)
            used[word] |= down->used[word];
    }
    for (size_t j = 0; j < top + height; j++) {
        const Row* across = &gram->rows[j];
        uint64_t any = 0;
        for (size_t word = 0; word < WORDS; word++)
            any |= used[word] & across->used[word];
        if (!any)
            continue;
        if (j + AHEAD < gram->count)
            for (size_t i = 0; i < height; i += LINE / sizeof *sum)
                __builtin_prefetch(sum + (j + AHEAD) * gram->count + top + i);

        __m256i totals[VECTORS] = {0};
        for (size_t word = 0; word < WORDS; word++)
            for (uint64_t bits = used[word] & across->used[word]; bits; bits &= bits - 1) {
                const size_t pair = 64 * word + (size_t)__builtin_ctzll(bits);
                int32_t both;
                memcpy(&both, &across->values[2 * pair], sizeof both);
                const __m256i* down = (const __m256i*)band[pair];
                for (size_t v = 0; v < VECTORS; v++)
                    totals[v] = _mm256_add_epi32(
                        totals[v], _mm256_madd_epi16(down[v], _mm256_set1_epi32(both)));
            }
        uint32_t products[BAND];
        for (size_t v = 0; v < VECTORS; v++)
            _mm256_storeu_si256((__m256i*)products + v, totals[v]);
        add_products(products, height, weight, sum + j * gram->count + top);
    }
}
#endif

NefGram* nef_gram_new(size_t rows, bool portable)
{
    NefGram* gram = calloc(1, sizeof *gram + (rows + BAND) * sizeof(Row));
    if (!gram)
        return NULL;
    gram->count = rows;
#ifdef __x86_64__
    gram->avx2 = !portable && __builtin_cpu_supports("avx2");
#else
    (void)portable;
#endif
    return gram;
}

static void pack(Row* row, const NefGramFactor* factor, size_t index)
{
    const float* values = factor->values + index * factor->row_stride;
    *row = (Row){0};
    for (size_t k = 0; k < factor->columns; k++)
        row->values[k] = (int16_t)values[k * factor->column_stride];
    for (size_t word = 0; word < WORDS; word++) {
        uint64_t used = 0;
        for (size_t bit = 0; bit < 64; bit++) {
            const int16_t* pair = &row->values[2 * (64 * word + bit)];
            used |= (uint64_t)((pair[0] | pair[1]) != 0) << bit;
        }
        row->used[word] = used;
    }
}

void nef_gram_add(NefGram* gram, const NefGramFactor* factor, double weight, double* sum)
{
    for (size_t i = 0; i < gram->count; i++)
        pack(&gram->rows[i], factor, i);
    for (size_t top = 0; top < gram->count; top += BAND) {
        const size_t height = gram->count - top < BAND ? gram->count - top : BAND;
#ifdef __x86_64__
        if (gram->avx2) {
            add_band_avx2(gram, top, height, weight, sum);
            continue;
        }
#endif
        add_band_portable(gram, top, height, weight, sum);
    }
}
