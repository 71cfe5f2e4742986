/* Interval arithmetic: bounds on an expression, from bounds on its variables. */
#include "expr/operate.h"

#include <math.h>

static const Interval anything = {-HUGE_VAL, HUGE_VAL};

static bool holds_zero(Interval a)
{
    return a.low <= 0 && a.high >= 0;
}

static Interval with(Interval a, double value)
{
    return (Interval){fmin(a.low, value), fmax(a.high, value)};
}

/* For what is monotonic in each operand. */
static Interval corners(const ExprMath* math, Op op, Interval a, Interval b)
{
    Interval result = {HUGE_VAL, -HUGE_VAL};
    for (int i = 0; i < 4; i++) {
        const double x = i & 1 ? a.high : a.low, y = i & 2 ? b.high : b.low;
        const double value = op == OP_MULTIPLY && (x == 0 || y == 0) ? 0 : math->one(op, x, y);
        if (isnan(value))
            return anything;
        result = with(result, value);
    }
    return result;
}

static Interval bound(const ExprMath* math, Op op, Interval a, Interval b)
{
    if (op == OP_THEN)
        return b;
    if (op == OP_ELSE)
        return with(with(a, b.low), b.high);
    const Interval ends = corners(math, op, a, b);
    if (a.low == a.high && b.low == b.high)
        return ends;
    switch (op) {
    case OP_SIN:
    case OP_COS:
        return (Interval){-1, 1};
    case OP_EQUAL:
    case OP_UNEQUAL:
        return (Interval){0, 1};
    case OP_TAN:
        return a.low > -M_PI_2 && a.high < M_PI_2 ? ends : anything;
    case OP_ATAN2:
        return (Interval){-M_PI, M_PI};
    case OP_MODULO:
        return with(b, 0);
    case OP_DIVIDE:
        return holds_zero(b) ? anything : ends;
    case OP_ABS:
    case OP_COSH:
    case OP_POWER:
        return holds_zero(a) ? with(ends, math->one(op, 0, b.low)) : ends;
    default:
        return ends;
    }
}

Interval expr_bound(const BasinExpr* expr, const Interval* variables)
{
    Interval stack[EXPR_MAX_DEPTH] = {0};
    size_t height = 0;
    for (const Instruction* step = expr->code; step < expr->code + expr->length; step++) {
        const uint32_t operands = op_operands(step->op);
        height -= operands;
        Interval* top = &stack[height++];
        *top = operands                ? bound(expr->math, step->op, top[0], top[operands - 1])
               : step->op == OP_NUMBER ? (Interval){step->number, step->number}
                                       : variables[step->variable];
    }
    return stack[0];
}
