#include "expr/rules.h"

static double one(Op op, double a, double b)
{
    return apply(op, a, b);
}

static void row(Op op, ExprRow a, ExprRow b, double* out, uint32_t frames)
{
    sweep_any(op, a, b, out, frames);
}

const ExprMath expr_math_portable = {one, row};
