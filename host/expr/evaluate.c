/* Runs compiled expressions. Everything here is real-time safe. */
#include "expr/program.h"

#include <math.h>
#include <string.h>

#define INLINE __attribute__((always_inline)) static inline

INLINE double modulo(double a, double b)
{
    const double rest = fmod(a, b);
    return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

/* Unlike fmin and fmax these pass a NaN on, so that it gets reported. */
INLINE double lesser(double a, double b)
{
    return a < b || isnan(a) ? a : b;
}

INLINE double greater(double a, double b)
{
    return a > b || isnan(a) ? a : b;
}

INLINE double apply(Op op, double a, double b, double c)
{
    /* clang-format off */
    switch (op) {
    case OP_NEGATE:        return -a;
    case OP_SIN:           return sin(a);
    case OP_COS:           return cos(a);
    case OP_TAN:           return tan(a);
    case OP_TANH:          return tanh(a);
    case OP_EXP:           return exp(a);
    case OP_LOG:           return log(a);
    case OP_SQRT:          return sqrt(a);
    case OP_ABS:           return fabs(a);
    case OP_FLOOR:         return floor(a);
    case OP_ADD:           return a + b;
    case OP_SUBTRACT:      return a - b;
    case OP_MULTIPLY:      return a * b;
    case OP_DIVIDE:        return a / b;
    case OP_MODULO:        return modulo(a, b);
    case OP_POWER:         return b == 2 ? a * a : pow(a, b);
    case OP_LESS:          return a < b;
    case OP_LESS_EQUAL:    return a <= b;
    case OP_GREATER:       return a > b;
    case OP_GREATER_EQUAL: return a >= b;
    case OP_EQUAL:         return a == b;
    case OP_UNEQUAL:       return a != b;
    case OP_MIN:           return lesser(a, b);
    case OP_MAX:           return greater(a, b);
    case OP_CLAMP:         return lesser(greater(a, b), c);
    case OP_NUMBER:
    case OP_VARIABLE:      break;
    }
    /* clang-format on */
    return a;
}

double expr_evaluate(const BasinExpr* expr, const double* values)
{
    double stack[EXPR_MAX_DEPTH + 2]; /* apply() is handed three operands, needed or not */
    memset(stack, 0, (expr->depth + 2) * sizeof *stack);
    double* top = stack;
    for (const Instruction* step = expr->code; step < expr->code + expr->length; step++) {
        top -= op_operands(step->op);
        if (step->op == OP_NUMBER)
            *top = step->number;
        else if (step->op == OP_VARIABLE)
            *top = values[step->variable];
        else
            *top = apply(step->op, top[0], top[1], top[2]);
        top++;
    }
    return stack[0];
}

/* Gives whether the row is constant, and so holds just one value. */
static bool load(const ExprSource* source, uint32_t first, uint32_t frames, double* row)
{
    const double* constant = source->steady && *source->steady ? source->precise : source->constant;
    if (constant)
        *row = *constant;
    else if (source->precise)
        for (uint32_t i = 0; i < frames; i++)
            row[i] = source->precise[first + i];
    else
        for (uint32_t i = 0; i < frames; i++)
            row[i] = (double)source->samples[first + i];
    return constant != NULL;
}

INLINE void sweep(Op op, double* a, const double* b, const double* c, uint32_t frames)
{
    for (uint32_t i = 0; i < frames; i++)
        a[i] = apply(op, a[i], b[i], c[i]);
}

/* Replaces the operands, which are rows from `row` on, by the result. */
static bool combine(Op op, double* row, const bool* constant, uint32_t frames)
{
    const uint32_t operands = op_operands(op);
    const double* b = operands > 1 ? row + frames : row;
    const double* c = operands > 2 ? b + frames : row;
    bool all_constant = true;
    for (uint32_t k = 0; k < operands; k++)
        all_constant &= constant[k];
    if (all_constant) {
        *row = apply(op, *row, *b, *c);
        return true;
    }
    for (size_t k = 0; k < operands; k++)
        for (uint32_t i = 1; constant[k] && i < frames; i++)
            row[k * frames + i] = row[k * frames];

    /* The cheapest operations get loops of their own, without the choice inside. */
    if (op == OP_ADD)
        sweep(OP_ADD, row, b, c, frames);
    else if (op == OP_SUBTRACT)
        sweep(OP_SUBTRACT, row, b, c, frames);
    else if (op == OP_MULTIPLY)
        sweep(OP_MULTIPLY, row, b, c, frames);
    else
        sweep(op, row, b, c, frames);
    return false;
}

bool expr_evaluate_block(const BasinExpr* expr, const ExprSource* sources, uint32_t first,
                         uint32_t frames, double* scratch)
{
    bool constant[EXPR_MAX_DEPTH] = {false};
    size_t top = 0;
    for (const Instruction* step = expr->code; step < expr->code + expr->length; step++) {
        top -= op_operands(step->op);
        double* row = scratch + top * frames;
        if (step->op == OP_NUMBER)
            constant[top] = load(&(ExprSource){.constant = &step->number}, first, frames, row);
        else if (step->op == OP_VARIABLE)
            constant[top] = load(sources++, first, frames, row);
        else
            constant[top] = combine(step->op, row, constant + top, frames);
        top++;
    }
    return constant[0];
}

uint32_t expr_depth(const BasinExpr* expr)
{
    return expr->depth;
}

uint32_t expr_reference_count(const BasinExpr* expr)
{
    return expr->reference_count;
}

uint32_t expr_reference(const BasinExpr* expr, uint32_t reference)
{
    return expr->references[reference];
}

bool expr_uses(const BasinExpr* expr, uint32_t index)
{
    for (uint32_t i = 0; i < expr->reference_count; i++)
        if (expr->references[i] == index)
            return true;
    return false;
}

const BasinExprApi expr_api = {sizeof expr_api, expr_compile, expr_destroy, expr_evaluate,
                               expr_uses};
