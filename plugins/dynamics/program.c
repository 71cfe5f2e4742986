#include "program.h"

#include <string.h>

enum { MAX_RESULTS = 2 * MAX_VARIABLES };

typedef struct Instruction {
    uint8_t operation, function;
    uint16_t operands[MAX_OPERANDS];
} Instruction;

bool program_compile(Program* self, Store* store, const Formulas* formulas, uint32_t variables,
                     const Formula* results, uint32_t count)
{
    *self = (Program){.formulas = formulas, .variables = variables, .result_count = count};
    bool reached[MAX_FORMULAS] = {true};
    uint16_t place[MAX_FORMULAS];
    for (uint32_t i = 0; i < count; i++)
        formula_reach(formulas, results[i], reached);
    uint32_t numbers = 0, total = 0;
    for (uint32_t i = 0; i < formulas->count; i++) {
        numbers += reached[i] && formulas->nodes[i].operation == NUMBER;
        total += reached[i] && formulas->nodes[i].operation != VARIABLE;
    }
    if (formulas->full || total > MAX_OPERATIONS)
        return store_fail(store, "equations",
                          "the equations are too long: the limit is %d operations and numbers",
                          MAX_OPERATIONS);
    self->numbers = store_new(store, numbers, sizeof(double));
    self->code = store_new(store, total - numbers, sizeof(Instruction));
    self->results = store_new(store, count, sizeof(uint16_t));
    if (!self->numbers || !self->code || !self->results)
        return false;
    for (uint32_t i = 0; i < formulas->count; i++) {
        const FormulaNode* node = &formulas->nodes[i];
        if (!reached[i])
            continue;
        if (node->operation == VARIABLE) {
            place[i] = node->index;
        } else if (node->operation == NUMBER) {
            place[i] = (uint16_t)(variables + self->number_count);
            self->numbers[self->number_count++] = node->number;
        } else {
            place[i] = (uint16_t)(variables + numbers + self->length);
            Instruction* instruction = &self->code[self->length++];
            instruction->operation = (uint8_t)node->operation;
            instruction->function = (uint8_t)node->index;
            for (int k = 0; k < MAX_OPERANDS; k++)
                instruction->operands[k] = place[node->operands[k]];
        }
    }
    for (uint32_t i = 0; i < count; i++)
        self->results[i] = place[results[i]];
    return true;
}

/* NOLINTBEGIN(clang-analyzer-core.*): each register is written before it is read. */

static bool run(const Program* self, const double* values, double* results)
{
    double registers[MAX_VARIABLES + MAX_OPERATIONS];
    memcpy(registers, values, self->variables * sizeof(double));
    memcpy(registers + self->variables, self->numbers, self->number_count * sizeof(double));
    double* next = registers + self->variables + self->number_count;
    for (const Instruction* step = self->code; step < self->code + self->length; step++) {
        const double a = registers[step->operands[0]], b = registers[step->operands[1]];
        if (step->operation == MULTIPLY)
            *next++ = a * b;
        else if (step->operation == ADD)
            *next++ = a + b;
        else if (step->operation == DIVIDE)
            *next++ = a / b;
        else
            *next++ =
                self->formulas->expr->evaluate(self->formulas->functions[step->function].compiled,
                                               (double[]){a, b, registers[step->operands[2]]});
    }
    bool finite = true;
    for (uint32_t i = 0; i < self->result_count; i++) {
        results[i] = registers[self->results[i]];
        finite &= isfinite(results[i]) != 0;
    }
    return finite;
}

/* At a pole the two sides differ, or grow as they come nearer. */
static bool take_limits(const Program* self, const double* values, double* results)
{
    static const double nudges[] = {1e-7, -1e-7, 2e-7};
    double near[MAX_VARIABLES], sides[BASIN_COUNT(nudges)][MAX_RESULTS];
    for (uint32_t k = 0; k < BASIN_COUNT(nudges); k++) {
        for (uint32_t i = 0; i < self->variables; i++)
            near[i] = values[i] + nudges[k] * (1 + 0.1 * i) * (values[i] != 0 ? values[i] : 1);
        if (!run(self, near, sides[k]))
            return false;
    }
    bool finite = true;
    for (uint32_t i = 0; i < self->result_count; i++) {
        const double slack = 1e-4 * (1 + fabs(sides[0][i]));
        if (isnan(results[i]) && fabs(sides[1][i] - sides[0][i]) < slack &&
            fabs(sides[2][i] - sides[0][i]) < slack)
            results[i] = (sides[0][i] + sides[1][i]) / 2;
        finite &= isfinite(results[i]) != 0;
    }
    return finite;
}

/* NOLINTEND(clang-analyzer-core.*) */

bool program_run(const Program* self, const double* values, double* results)
{
    return run(self, values, results) || take_limits(self, values, results);
}
