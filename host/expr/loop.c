#include "expr/loop.h"

#include "expr/rules.h"

#include <string.h>

/* An operator, a variable that is fed back, or as OP_NUMBER any part that is not. */
typedef struct Step {
    Op op;
    uint32_t mask; /* of an index into `row`: 0 while the part stands still */
    const float* samples;
    double* row;
    const ExprSource* sources; /* of the variable, or from the part's first on */
    BasinExpr part;
} Step;

struct ExprLoop {
    const ExprMath* math;
    Step *steps, *end;
};

/* An operator whose operands are parts joins them into one. A part is a stretch of the code. */
static void add_step(ExprLoop* loop, const BasinExpr* expr, Instruction* code,
                     const ExprSource* sources, bool fed_back)
{
    const uint32_t operands = op_operands(code->op);
    Step* first = loop->end - operands;
    if (operands && first->op == OP_NUMBER && loop->end[-1].op == OP_NUMBER) {
        first->part.length = (uint32_t)(code + 1 - first->part.code);
        loop->end = first + 1;
        return;
    }
    *loop->end++ = (Step){.op = operands || fed_back ? code->op : OP_NUMBER,
                          .sources = sources,
                          .part = {.math = expr->math, .code = code, .length = 1}};
}

static bool is_number(const Step* step)
{
    return step->part.length == 1 && step->part.code->op == OP_NUMBER;
}

ExprLoop* expr_loop_new(Arena* arena, const BasinExpr* expr, const ExprSource* sources,
                        const bool* fed_back, uint32_t most_frames)
{
    ExprLoop* loop = ARENA_NEW(arena, ExprLoop, 1);
    Step* steps = ARENA_NEW(arena, Step, expr->length);
    if (!loop || !steps)
        return NULL;
    *loop = (ExprLoop){expr->math, steps, steps};
    uint32_t reference = 0;
    for (Instruction* code = expr->code; code < expr->code + expr->length; code++) {
        const bool reads = code->op == OP_VARIABLE;
        add_step(loop, expr, code, sources + reference, reads && fed_back[reference]);
        reference += reads;
    }
    for (Step* step = steps; step < loop->end; step++) {
        if (step->op != OP_NUMBER)
            continue;
        step->row = ARENA_NEW(arena, double, is_number(step) ? 1 : most_frames);
        if (!step->row)
            return NULL;
    }
    return loop;
}

void expr_loop_begin(ExprLoop* loop, uint32_t first, uint32_t frames, double* scratch)
{
    for (Step* step = loop->steps; step < loop->end; step++) {
        if (step->op == OP_VARIABLE)
            step->samples = step->sources->samples + first;
        if (step->op != OP_NUMBER)
            continue;
        const ExprRow row = expr_evaluate_block(&step->part, step->sources, first, frames, scratch);
        step->mask = row.constant ? 0 : UINT32_MAX;
        memcpy(step->row, row.values, (row.constant ? 1 : frames) * sizeof(double));
    }
}

/* NOLINTBEGIN(clang-analyzer-core.*): a program pushes each operand before it uses it. */

double expr_loop_at(const ExprLoop* loop, uint32_t at)
{
    double stack[EXPR_MAX_DEPTH], top = 0; /* stack[0] takes that 0 */
    size_t height = 0;
    for (const Step* step = loop->steps; step < loop->end; step++) {
        const uint32_t operands = op_operands(step->op);
        if (operands) {
            top = apply_one(loop->math, step->op, operands == 2 ? stack[--height] : top, top);
        } else {
            stack[height++] = top;
            top = step->row ? step->row[at & step->mask] : (double)step->samples[at];
        }
    }
    return top;
}

/* NOLINTEND(clang-analyzer-core.*) */
