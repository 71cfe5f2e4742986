/* Some formulas, laid out to be computed quickly. It needs only the graph's functions. */
#ifndef BASIN_DYNAMICS_PROGRAM_H
#define BASIN_DYNAMICS_PROGRAM_H

#include "formula.h"
#include "store.h"

enum { MAX_OPERATIONS = 6000 /* with the numbers */ };

/* Its registers are the variables, then the numbers, and then one for each instruction. */
typedef struct Program {
    const Formulas* formulas;
    uint32_t variables, number_count, length, result_count;
    double* numbers;
    struct Instruction* code;
    uint16_t* results;
} Program;

/* [build] The formulas depend on no more than the first `variables`. */
bool program_compile(Program* self, Store* store, const Formulas* formulas, uint32_t variables,
                     const Formula* results, uint32_t count);

/* [audio] Gives whether all results are finite. Where a formula is 0/0 at just this point, as
   v / (1 - exp(-v)) is at 0, it gives the limit. */
bool program_run(const Program* self, const double* values, double* results);

#endif
