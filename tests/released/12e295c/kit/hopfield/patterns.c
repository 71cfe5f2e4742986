#include "patterns.h"

#include <string.h>

#define BETWEEN_ROWS ",; \t\r\n"

/* Multiples of GRID add up without rounding for as long as they stay below MAX_SUM. */
#define GRID 0x1p-20
#define MAX_SUM 0x1p32

static bool allocate(Nef* nef, Patterns* patterns)
{
    patterns->bits = nef_memory(nef, (size_t)patterns->count * patterns->neurons, sizeof(double));
    return patterns->bits != NULL;
}

static bool draw(Nef* nef, Patterns* patterns)
{
    const BasinValue* count = nef_setting(nef, "count");
    patterns->count = count->present ? (uint32_t)count->number : 4;
    patterns->neurons = nef_neurons(nef, 64);
    if (!allocate(nef, patterns))
        return false;
    NefRandom random = nef_random(nef);
    for (uint32_t i = 0; i < patterns->count * patterns->neurons; i++)
        patterns->bits[i] = nef_uniform(&random, -1, 1) < 0 ? -1 : 1;
    return true;
}

static bool refuse_character(Nef* nef, uint32_t pattern, const char* row, size_t place)
{
    int bytes = 1; /* of the whole UTF-8 character */
    while (((unsigned char)row[place + (size_t)bytes] & 0xc0) == 0x80)
        bytes++;
    return nef_fail(nef, "patterns",
                    "patterns are written with 'X' and '.', but pattern %u has '%.*s' as its "
                    "character %zu",
                    pattern, bytes, row + place, place + 1);
}

/* Checks the rows, and finds their number and length. */
static bool measure(Nef* nef, const char* row, Patterns* patterns)
{
    for (row += strspn(row, BETWEEN_ROWS); *row; row += strspn(row, BETWEEN_ROWS)) {
        const size_t length = strcspn(row, BETWEEN_ROWS), valid = strspn(row, "X.");
        if (valid < length)
            return refuse_character(nef, patterns->count, row, valid);
        if (patterns->count && length != patterns->neurons)
            return nef_fail(nef, "patterns",
                            "the rows of patterns must be of one length, but pattern 0 has %u "
                            "characters and pattern %u has %zu",
                            patterns->neurons, patterns->count, length);
        if (length < MIN_NEURONS || length > MAX_NEURONS)
            return nef_fail(nef, "patterns", "a row of patterns takes %d to %d characters, not %zu",
                            MIN_NEURONS, MAX_NEURONS, length);
        if (++patterns->count > MAX_PATTERNS)
            return nef_fail(nef, "patterns", "patterns may have at most %d rows", MAX_PATTERNS);
        patterns->neurons = (uint32_t)length;
        row += length;
    }
    return patterns->count ||
           nef_fail(nef, "patterns", "patterns is empty: it takes rows such as XX..,X.X.");
}

static bool agrees(Nef* nef, const char* setting, uint32_t found, const char* what)
{
    const BasinValue* given = nef_setting(nef, setting);
    return !given->present || (uint32_t)given->number == found ||
           nef_fail(nef, setting, "%s is %.0f, but the %s of patterns is %u; leave %s out", setting,
                    given->number, what, found, setting);
}

bool patterns_read(Nef* nef, Patterns* patterns)
{
    const BasinValue* given = nef_setting(nef, "patterns");
    if (!given->present)
        return draw(nef, patterns);

    /* The command line may put brackets around a list. */
    size_t length = strlen(given->text);
    const bool bracketed = given->text[0] == '[' && given->text[length - 1] == ']';
    length -= bracketed ? 2 : 0;
    char* text = nef_memory(nef, length + 1, 1);
    if (!text)
        return false;
    memcpy(text, given->text + bracketed, length);

    if (!measure(nef, text, patterns) ||
        !agrees(nef, "neurons", patterns->neurons, "length of the rows") ||
        !agrees(nef, "count", patterns->count, "number of rows") || !allocate(nef, patterns))
        return false;
    for (double* bit = patterns->bits; *text; text++)
        if (*text == 'X' || *text == '.')
            *bit++ = *text == 'X' ? 1 : -1;
    return true;
}

/* Hebb:     W_ij += p_i p_j / N
 * Storkey:  W_ij += (p_i p_j - p_i h_ji - h_ij p_j) / N,  h_ij = sum of W_ik p_k over k != i, j */
static void store(double* weights, const double* p, size_t n, Rule rule)
{
    double h[MAX_NEURONS] = {0};
    for (size_t i = 0; rule == STORKEY && i < n; i++)
        for (size_t k = 0; k < n; k++)
            h[k] += weights[i * n + k] * p[i];
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++) {
            double w = weights[i * n + j];
            if (rule == STORKEY)
                w -= (p[i] * (h[j] - w * p[i]) + (h[i] - w * p[j]) * p[j]) / (double)n;
            weights[i * n + j] = weights[j * n + i] = w + p[i] * p[j];
        }
}

const double* patterns_learn(Nef* nef, const Patterns* patterns, Rule rule)
{
    const size_t n = patterns->neurons;
    double* weights = nef_memory(nef, n * n, sizeof *weights);
    if (!weights)
        return NULL;
    for (uint32_t k = 0; k < patterns->count; k++)
        store(weights, patterns->bits + k * n, n, rule);
    double sum = 0;
    for (size_t i = 0; i < n * n; i++) {
        weights[i] = GRID * round(weights[i] / GRID);
        sum += fabs(weights[i]);
    }
    if (sum < MAX_SUM)
        return weights;
    nef_fail(nef, "rule", "storkey's weights diverge with %u patterns on %zu neurons; store fewer",
             patterns->count, n);
    return NULL;
}
