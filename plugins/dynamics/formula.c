#include "formula.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LARGEST_PRODUCT = 8 /* of a power */ };

static bool is_number(const Formulas* self, Formula formula)
{
    return self->nodes[formula].operation == NUMBER;
}

static uint64_t bits_of(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint64_t shape_of(const FormulaNode* node)
{
    uint64_t shape = (uint64_t)node->index << 3 | node->operation;
    for (int i = 0; i < MAX_OPERANDS; i++)
        shape = shape << 16 | node->operands[i];
    return shape;
}

/* An empty slot holds FORMULA_ZERO, which is not in the table. */
static Formula intern(Formulas* self, FormulaNode node)
{
    const uint64_t shape = shape_of(&node), bits = bits_of(node.number);
    uint16_t slot = (uint16_t)((shape ^ bits ^ bits >> 29) * 0x9e3779b97f4a7c15 >> 48);
    for (; self->table[slot]; slot++) {
        const FormulaNode* old = &self->nodes[self->table[slot]];
        if (shape_of(old) == shape && bits_of(old->number) == bits)
            return self->table[slot];
    }
    self->full |= self->count == MAX_FORMULAS;
    if (self->full)
        return FORMULA_ONE;
    for (int i = 0; i < MAX_OPERANDS; i++)
        node.variables |= self->nodes[node.operands[i]].variables;
    self->nodes[self->count] = node;
    return self->table[slot] = (Formula)self->count++;
}

void formulas_init(Formulas* self, const BasinExprApi* expr)
{
    self->expr = expr;
    self->count = FORMULA_ONE;
    formula_number(self, 1);
}

void formulas_free(Formulas* self)
{
    for (uint32_t i = 0; i < self->function_count; i++)
        self->expr->destroy(self->functions[i].compiled);
}

int formulas_function(Formulas* self, const char* text, BasinExprError* error)
{
    static const char* const operands[] = {"a", "b", "c"};
    const uint32_t count = self->function_count;
    for (uint32_t i = 0; i < count; i++)
        if (strcmp(self->functions[i].text, text) == 0)
            return (int)i;
    if (count == MAX_FUNCTIONS) {
        *error = (BasinExprError){.message = "there are too many different functions"};
        return -1;
    }
    self->functions[count].compiled = self->expr->compile(text, operands, MAX_OPERANDS, error);
    if (!self->functions[count].compiled)
        return -1;
    snprintf(self->functions[count].text, sizeof self->functions->text, "%s", text);
    return (int)self->function_count++;
}

Formula formula_number(Formulas* self, double number)
{
    return number == 0 ? FORMULA_ZERO
                       : intern(self, (FormulaNode){.operation = NUMBER, .number = number});
}

Formula formula_variable(Formulas* self, uint32_t index)
{
    return intern(self, (FormulaNode){.operation = VARIABLE,
                                      .index = (uint16_t)index,
                                      .variables = variable_bit(index)});
}

static Formula join(Formulas* self, Operation operation, Formula a, Formula b)
{
    const double x = self->nodes[a].number, y = self->nodes[b].number;
    if (is_number(self, a) && is_number(self, b))
        return formula_number(self, operation == ADD        ? x + y
                                    : operation == MULTIPLY ? x * y
                                                            : x / y);
    const bool swap = operation != DIVIDE && a > b;
    return intern(self,
                  (FormulaNode){.operation = operation, .operands = {swap ? b : a, swap ? a : b}});
}

Formula formula_add(Formulas* self, Formula a, Formula b)
{
    return a == FORMULA_ZERO ? b : b == FORMULA_ZERO ? a : join(self, ADD, a, b);
}

Formula formula_subtract(Formulas* self, Formula a, Formula b)
{
    return formula_add(self, a, formula_multiply(self, formula_number(self, -1), b));
}

Formula formula_multiply(Formulas* self, Formula a, Formula b)
{
    if (a == FORMULA_ZERO || b == FORMULA_ZERO)
        return FORMULA_ZERO;
    return a == FORMULA_ONE ? b : b == FORMULA_ONE ? a : join(self, MULTIPLY, a, b);
}

Formula formula_divide(Formulas* self, Formula a, Formula b)
{
    return b == FORMULA_ONE ? a : join(self, DIVIDE, a, b);
}

Formula formula_call(Formulas* self, int function, const Formula operands[MAX_OPERANDS])
{
    FormulaNode node = {.operation = CALL, .index = (uint16_t)function};
    double numbers[MAX_OPERANDS];
    bool constant = true;
    for (int i = 0; i < MAX_OPERANDS; i++) {
        node.operands[i] = operands[i];
        numbers[i] = self->nodes[operands[i]].number;
        constant &= is_number(self, operands[i]);
    }
    return constant ? formula_number(
                          self, self->expr->evaluate(self->functions[function].compiled, numbers))
                    : intern(self, node);
}

Formula formula_apply(Formulas* self, const char* text, Formula a, Formula b)
{
    const int function = formulas_function(self, text, &(BasinExprError){0});
    self->full |= function < 0;
    return function < 0 ? FORMULA_ONE : formula_call(self, function, (Formula[MAX_OPERANDS]){a, b});
}

Formula formula_power(Formulas* self, Formula base, Formula exponent)
{
    const double power = self->nodes[exponent].number;
    if (is_number(self, base) && self->nodes[base].number == M_E)
        return formula_apply(self, "exp(a)", exponent, FORMULA_ZERO);
    if (!is_number(self, exponent) || power != rint(power) || fabs(power) > LARGEST_PRODUCT)
        return formula_apply(self, "a^b", base, exponent);
    Formula product = FORMULA_ONE;
    for (int i = 0; i < (int)fabs(power); i++)
        product = formula_multiply(self, product, base);
    return power < 0 ? formula_divide(self, FORMULA_ONE, product) : product;
}

void formula_reach(const Formulas* self, Formula formula, bool* reached)
{
    reached[formula] = true;
    for (uint32_t i = formula; i > 0; i--)
        for (int k = 0; reached[i] && k < MAX_OPERANDS; k++)
            reached[self->nodes[i].operands[k]] = true;
}

static Formula rebuild(Formulas* self, Formula formula, const Formula* became)
{
    const FormulaNode* node = &self->nodes[formula];
    const Formula operands[] = {became[node->operands[0]], became[node->operands[1]],
                                became[node->operands[2]]};
    switch (node->operation) {
    case ADD:
        return formula_add(self, operands[0], operands[1]);
    case MULTIPLY:
        return formula_multiply(self, operands[0], operands[1]);
    case DIVIDE:
        return formula_divide(self, operands[0], operands[1]);
    case CALL:
        return strcmp(self->functions[node->index].text, "a^b") == 0
                   ? formula_power(self, operands[0], operands[1])
                   : formula_call(self, node->index, operands);
    default:
        return formula;
    }
}

/* Down to find what is replaced, and up to rebuild the rest. A long sum is too deep to recur on. */
Formula formula_rewrite(Formulas* self, Formula formula, Replacer replace, void* data)
{
    Formula became[MAX_FORMULAS];
    bool open[MAX_FORMULAS];
    memset(open, 0, formula + 1U);
    open[formula] = true;
    became[FORMULA_ZERO] = FORMULA_ZERO;
    for (uint32_t i = formula; i > 0; i--) {
        const int replacement = open[i] ? replace(data, self, (Formula)i) : -1;
        became[i] = (Formula)replacement;
        open[i] &= replacement < 0;
        for (int k = 0; open[i] && k < MAX_OPERANDS; k++)
            open[self->nodes[i].operands[k]] = true;
    }
    for (uint32_t i = 1; i <= formula; i++)
        if (open[i])
            became[i] = rebuild(self, (Formula)i, became);
    return became[formula];
}

static int replace_variable(void* values, Formulas* formulas, Formula formula)
{
    const FormulaNode* node = &formulas->nodes[formula];
    return node->operation == VARIABLE ? (*(const Formula**)values)[node->index] : -1;
}

Formula formula_substitute(Formulas* self, Formula formula, const Formula* values)
{
    return formula_rewrite(self, formula, replace_variable, (void*)&values);
}

/* With `any_factor`, what multiplies the variables need not be a number. */
static bool is_linear(const Formulas* self, Formula formula, Variables variables, bool any_factor)
{
    bool reached[MAX_FORMULAS];
    memset(reached, 0, formula + 1U);
    formula_reach(self, formula, reached);
    for (uint32_t i = 0; i <= formula; i++) {
        const FormulaNode* node = &self->nodes[i];
        if (!reached[i] || !(node->variables & variables))
            continue;
        const Variables barred = any_factor ? variables : ~(Variables)0;
        const bool first_free = !(self->nodes[node->operands[0]].variables & barred);
        const bool second_free = !(self->nodes[node->operands[1]].variables & barred);
        if (node->operation == CALL || (node->operation == DIVIDE && !second_free) ||
            (node->operation == MULTIPLY && !first_free && !second_free))
            return false;
    }
    return true;
}

bool formula_is_affine(const Formulas* self, Formula formula, Variables variables)
{
    return is_linear(self, formula, variables, false);
}

/* For a formula that is linear in the variable: all that does not multiply it becomes 0. */
static Formula factor_of(Formulas* self, Formula formula, Variables variable)
{
    Formula factors[MAX_FORMULAS] = {0};
    bool reached[MAX_FORMULAS];
    memset(reached, 0, formula + 1U);
    formula_reach(self, formula, reached);
    for (uint32_t i = 0; i <= formula; i++) {
        const FormulaNode node = self->nodes[i];
        const Formula a = node.operands[0], b = node.operands[1];
        if (!reached[i] || !(node.variables & variable))
            factors[i] = FORMULA_ZERO;
        else if (node.operation == VARIABLE)
            factors[i] = FORMULA_ONE;
        else if (node.operation == ADD)
            factors[i] = formula_add(self, factors[a], factors[b]);
        else if (node.operation == DIVIDE)
            factors[i] = formula_divide(self, factors[a], b);
        else
            factors[i] = formula_add(self, formula_multiply(self, factors[a], b),
                                     formula_multiply(self, a, factors[b]));
    }
    return factors[formula];
}

static int drop_variable(void* variable, Formulas* formulas, Formula formula)
{
    const FormulaNode* node = &formulas->nodes[formula];
    if (!(node->variables & *(Variables*)variable))
        return formula;
    return node->operation == VARIABLE ? FORMULA_ZERO : -1;
}

bool formula_separate(Formulas* self, Formula formula, uint32_t variable, Formula* factor,
                      Formula* rest)
{
    Variables bit = variable_bit(variable);
    if (!is_linear(self, formula, bit, true))
        return false;
    *factor = factor_of(self, formula, bit);
    *rest = formula_rewrite(self, formula, drop_variable, &bit);
    return true;
}
