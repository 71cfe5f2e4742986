/* An expression gives the same bits a value and a block at a time, however its variables come. */
#include "fuzz.h"

#include "expr/operate.h"

#include <float.h>
#include <math.h>

enum { FIRST = 1, FRAMES = 11 /* two vectors and a rest */, ALL = FIRST + FRAMES, NAMES = 5 };

static const char* const names[NAMES] = {"x", "y", "node.out", "k", "t"};
static const float samples[ALL] = {
    9, 0, -0.0F, 1, -1, 0.3F, 2, 1e-42F, -FLT_MAX, INFINITY, NAN, 3,
};
static const double precise[2][ALL] = {
    {9, 2, 0.5, -7.25, 3, 1.5707963267948966, 1e300, 4, 5e-324, -0.0, 710, -HUGE_VAL},
    {9, -2, 1e-9, 0.1, 2, 0x1p53, 0, -745, 1e22, 0.999, 2, 2},
};
static const double constant = 2, steady[] = {0.75};
static const bool is_steady = true, is_moving = false;
static const ExprSource sources[NAMES] = {
    {.samples = samples},
    {.precise = precise[0]},
    {.precise = precise[1], .steady = &is_moving},
    {.constant = &constant},
    {.precise = steady, .steady = &is_steady},
};

/* Which NaN comes out is the compiler's choice, and no operator can tell them apart. */
static bool same_bits(double a, double b)
{
    return isnan(a) ? isnan(b) : a == b && !signbit(a) == !signbit(b);
}

static void compare(const BasinExpr* expr, uint32_t frames)
{
    const uint32_t count = expr_reference_count(expr);
    ExprSource* wired = calloc(count ? count : 1, sizeof *wired);
    double* scratch = malloc(sizeof(double) * expr_depth(expr) * frames);
    PROMISE(wired && scratch);
    for (uint32_t i = 0; i < count; i++) {
        PROMISE(expr_reference(expr, i) < NAMES && expr_uses(expr, expr_reference(expr, i)));
        wired[i] = sources[expr_reference(expr, i)];
    }
    const ExprRow row = expr_evaluate_block(expr, wired, FIRST, frames, scratch);
    for (uint32_t i = 0; i < frames; i++) {
        const double values[NAMES] = {(double)samples[FIRST + i], precise[0][FIRST + i],
                                      precise[1][FIRST + i], constant, steady[0]};
        PROMISE(same_bits(row.values[row.constant ? 0 : i], expr_evaluate(expr, values)));
    }
    free(scratch);
    free(wired);
}

bool fuzz_expr(const uint8_t* bytes, size_t size)
{
    char* text = strndup((const char*)bytes, size);
    PROMISE(text);
    BasinExprError error = {.offset = SIZE_MAX};
    BasinExpr* expr = expr_compile(text, names, NAMES, &error);
    const bool compiled = expr != NULL;
    double value = 0;
    if (expr) {
        compare(expr, FRAMES);
        compare(expr, 1);
        if (expr_constant(text, &value, &error))
            PROMISE(isfinite(value) && same_bits(value, expr_evaluate(expr, precise[0])));
        expr->math = &expr_math_portable; /* as on another processor */
        compare(expr, FRAMES);
    } else {
        PROMISE(error.message[0] && error.offset <= strlen(text));
        PROMISE(!expr_constant(text, &value, &error));
    }
    expr_destroy(expr);
    free(text);
    return compiled;
}
