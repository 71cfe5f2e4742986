/* Runs compiled expressions. Everything here is real-time safe. */
#include "expr/rules.h"

#include <string.h>

/* NOLINTBEGIN(clang-analyzer-core.*): a program pushes each operand before it uses it. */

double expr_evaluate(const BasinExpr* expr, const double* values)
{
    double stack[EXPR_MAX_DEPTH], top = 0; /* stack[0] takes that 0 */
    size_t height = 0;
    for (const Instruction* step = expr->code; step < expr->code + expr->length; step++) {
        const uint32_t operands = op_operands(step->op);
        if (operands) {
            top = apply_one(expr->math, step->op, operands == 2 ? stack[--height] : top, top);
        } else {
            stack[height++] = top;
            top = step->op == OP_NUMBER ? step->number : values[step->variable];
        }
    }
    return top;
}

/* Gates, steps and silence stand still in most blocks, and then one value stands for all. */
static inline bool stands_still(const void* values, size_t size, uint32_t frames)
{
    const char* first = values;
    return frames > 1 && memcmp(first, first + (frames - 1) * size, size) == 0 &&
           memcmp(first, first + size, (frames - 1) * size) == 0;
}

/* Only floats are copied, into `room`. */
static ExprRow load(const ExprSource* source, uint32_t first, uint32_t frames, double* room)
{
    if (source->constant)
        return (ExprRow){source->constant, true};
    if (source->steady && *source->steady)
        return (ExprRow){source->precise, true};
    if (source->precise)
        return (ExprRow){source->precise + first, false};
    const float* samples = source->samples + first;
    const bool still = stands_still(samples, sizeof *samples, frames);
    for (size_t i = 0; i < (still ? 1 : frames); i++)
        room[i] = (double)samples[i];
    return (ExprRow){room, still};
}

/* Each level of the stack has two rows of scratch, so that no result overlaps its operand. */
ExprRow expr_evaluate_block(const BasinExpr* expr, const ExprSource* sources, uint32_t first,
                            uint32_t frames, double* scratch)
{
    ExprRow stack[EXPR_MAX_DEPTH];
    size_t height = 0;
    for (const Instruction* step = expr->code; step < expr->code + expr->length; step++) {
        const uint32_t operands = op_operands(step->op);
        height -= operands;
        double* room = scratch + 2 * height * frames;
        ExprRow* top = &stack[height++];
        if (!operands) {
            *top = step->op == OP_NUMBER ? (ExprRow){&step->number, true}
                                         : load(sources++, first, frames, room);
            continue;
        }
        const ExprRow a = top[0], b = top[operands - 1];
        double* out = a.values == room ? room + frames : room;
        *top = (ExprRow){out, a.constant && b.constant};
        if (top->constant || frames == 1) {
            *out = apply_one(expr->math, step->op, *a.values, *b.values);
        } else {
            expr->math->row(step->op, a, b, out, frames);
            top->constant = stands_still(out, sizeof *out, frames);
        }
    }
    return stack[0];
}

/* NOLINTEND(clang-analyzer-core.*) */

uint32_t expr_depth(const BasinExpr* expr)
{
    return 2 * expr->depth;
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
