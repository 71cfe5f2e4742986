/* The inner loop of solving for decoders. */
#include "kernel/loops.h"

void KERNEL_SYMBOL(nef_multiply)(const int32_t* band, const int16_t* vector, const uint64_t* used,
                                 size_t words, double weight, double* sums, size_t count)
{
    _Alignas(64) uint32_t products[NEF_BAND];
    enum { IN_A_ROW = NEF_BAND / WIDTH, AT_ONCE = IN_A_ROW < 8 ? IN_A_ROW : 8 /* in registers */ };
    for (size_t first = 0; first < IN_A_ROW; first += AT_ONCE) {
        Words totals[AT_ONCE] = {0};
        for (size_t word = 0; word < words; word++)
            for (uint64_t bits = used[word]; bits; bits &= bits - 1) {
                const size_t pair = 64 * word + (size_t)__builtin_ctzll(bits);
                int32_t factors;
                memcpy(&factors, vector + 2 * pair, sizeof factors);
                const Ints* row = (const Ints*)band + pair * IN_A_ROW + first;
                for (size_t v = 0; v < AT_ONCE; v++)
                    totals[v] += dot_pairs(row[v], ints(factors));
            }
        for (size_t v = 0; v < AT_ONCE; v++)
            ((Words*)products)[first + v] = totals[v];
    }
    for (size_t i = 0; i < count; i++)
        sums[i] += weight * products[i];
}
