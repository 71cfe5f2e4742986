/* Formulas that can be taken apart: one graph of sums, products, quotients and calls, in which
 * equal parts are one node and arithmetic on numbers is already done. The functions themselves are
 * the host's, so they mean what they mean in a patch. All of it is [build]. */
#ifndef BASIN_DYNAMICS_FORMULA_H
#define BASIN_DYNAMICS_FORMULA_H

#include <basin/expr.h>

enum {
    MAX_FORMULAS = 1 << 15,
    MAX_FUNCTIONS = 96,
    MAX_OPERANDS = 3,
    MAX_VARIABLES = 64,
};

/* The index of a node. Its operands have lower ones. */
typedef uint16_t Formula;
enum { FORMULA_ZERO, FORMULA_ONE };

/* A bit for each variable. */
typedef uint64_t Variables;

static inline Variables variable_bit(uint32_t index)
{
    return (Variables)1 << index;
}

static inline Variables variables_below(uint32_t count)
{
    return count < MAX_VARIABLES ? variable_bit(count) - 1 : ~(Variables)0;
}

typedef enum Operation { NUMBER, VARIABLE, ADD, MULTIPLY, DIVIDE, CALL } Operation;

typedef struct FormulaNode {
    Operation operation;
    Formula operands[MAX_OPERANDS]; /* FORMULA_ZERO where there is none */
    uint16_t index;                 /* of the variable or the function */
    double number;
    Variables variables; /* that it depends on */
} FormulaNode;

typedef struct Formulas {
    const BasinExprApi* expr;
    bool full; /* from then on, formulas are wrong */
    uint32_t count, function_count;
    struct {
        char text[24];
        BasinExpr* compiled;
    } functions[MAX_FUNCTIONS];
    FormulaNode nodes[MAX_FORMULAS];
    Formula table[2 * MAX_FORMULAS]; /* for finding a node by its contents */
} Formulas;

/* Fills a zeroed one. */
void formulas_init(Formulas* self, const BasinExprApi* expr);
void formulas_free(Formulas* self);

/* The index of a function that is given as an expression of a, b and c, such as "atan2(a,b)"; or -1
   and the host's message. */
int formulas_function(Formulas* self, const char* text, BasinExprError* error);

Formula formula_number(Formulas* self, double number);
Formula formula_variable(Formulas* self, uint32_t index);
Formula formula_add(Formulas* self, Formula a, Formula b);
Formula formula_subtract(Formulas* self, Formula a, Formula b);
Formula formula_multiply(Formulas* self, Formula a, Formula b);
Formula formula_divide(Formulas* self, Formula a, Formula b);
Formula formula_call(Formulas* self, int function, const Formula operands[MAX_OPERANDS]);

/* With one of the host's own operators or functions, which is known to exist. */
Formula formula_apply(Formulas* self, const char* text, Formula a, Formula b);

/* A small whole power becomes a product. */
Formula formula_power(Formulas* self, Formula base, Formula exponent);

/* Gives what is to stand in a node's place, or -1 to look at its operands. */
typedef int (*Replacer)(void* data, Formulas* formulas, Formula formula);
Formula formula_rewrite(Formulas* self, Formula formula, Replacer replace, void* data);

/* With `values[i]` in the place of each variable i. */
Formula formula_substitute(Formulas* self, Formula formula, const Formula* values);

/* Writes it as `factor` times a variable, plus `rest`. False if it is not of that form. */
bool formula_separate(Formulas* self, Formula formula, uint32_t variable, Formula* factor,
                      Formula* rest);

/* Whether it is a sum of numbers times `variables`, and of what depends on none of them. */
bool formula_is_affine(const Formulas* self, Formula formula, Variables variables);

/* Sets `reached` for each node that the formula is made of. It has room for all up to it. */
void formula_reach(const Formulas* self, Formula formula, bool* reached);

#endif
