#include "solve/gram.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum {
    BAND = NEF_BAND,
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
    const NefKernel* kernel;
    const BasinTeam* team;
    Row rows[]; /* with zeros up to a whole band */
};

/* Adds to BAND rows of `sum`, from `top` on, as far right as the diagonal. The band is turned on
   its side and stays in the first cache. Each row in turn picks from it the pairs of columns that
   neither has all zero. */
static void add_band(const NefGram* gram, size_t top, size_t height, double weight, double* sum)
{
    enum { AHEAD = 2, LINE = 64 };
    _Alignas(LINE) int32_t band[PAIRS][BAND];
    uint64_t used[WORDS] = {0};
    for (size_t i = 0; i < BAND; i++) {
        const Row* down = &gram->rows[top + i];
        for (size_t pair = 0; pair < PAIRS; pair++)
            memcpy(&band[pair][i], &down->values[2 * pair], sizeof band[pair][i]);
        for (size_t word = 0; word < WORDS; word++)
            used[word] |= down->used[word];
    }
    for (size_t j = 0; j < top + height; j++) {
        const Row* across = &gram->rows[j];
        uint64_t both[WORDS], any = 0;
        for (size_t word = 0; word < WORDS; word++)
            any |= both[word] = used[word] & across->used[word];
        if (!any)
            continue;
        double* column = sum + j * gram->count + top;
        for (size_t i = 0; j + AHEAD < gram->count && i < height; i += LINE / sizeof *sum)
            __builtin_prefetch(column + AHEAD * gram->count + i);
        gram->kernel->multiply(band[0], across->values, both, WORDS, weight, column, height);
    }
}

NefGram* nef_gram_new(size_t rows, const NefKernel* kernel, const BasinTeam* team)
{
    NefGram* gram = calloc(1, sizeof *gram + (rows + BAND) * sizeof(Row));
    if (gram) {
        gram->count = rows;
        gram->kernel = kernel;
        gram->team = team;
    }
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

typedef struct Addition {
    NefGram* gram;
    const NefGramFactor* factor;
    double weight, *sum;
    size_t parts;
} Addition;

static void pack_bands(void* data, uint32_t part)
{
    const Addition* job = data;
    for (size_t top = (size_t)part * BAND; top < job->gram->count; top += job->parts * BAND)
        for (size_t i = top; i < top + BAND && i < job->gram->count; i++)
            pack(&job->gram->rows[i], job->factor, i);
}

/* The longest first. */
static void add_bands(void* data, uint32_t part)
{
    const Addition* job = data;
    const size_t count = job->gram->count;
    for (size_t top = (job->parts - 1 - part) * BAND; top < count; top += job->parts * BAND)
        add_band(job->gram, top, count - top < BAND ? count - top : BAND, job->weight, job->sum);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): add_bands() writes to it */
void nef_gram_add(NefGram* gram, const NefGramFactor* factor, double weight, double* sum)
{
    const size_t bands = (gram->count + BAND - 1) / BAND;
    Addition job = {.gram = gram,
                    .factor = factor,
                    .weight = weight,
                    .sum = sum,
                    .parts = bands < BASIN_MOST_PARTS ? bands : BASIN_MOST_PARTS};
    basin_share(gram->team, (uint32_t)job.parts, pack_bands, &job);
    basin_share(gram->team, (uint32_t)job.parts, add_bands, &job);
}
