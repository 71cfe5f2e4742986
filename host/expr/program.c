/* Puts programs together: from instructions, and from other programs. */
#include "expr/operate.h"

#include <stdio.h>
#include <stdlib.h>

static const ExprMath* choose_math(void)
{
#ifdef BASIN_EXPR_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
        return &expr_math_avx2;
#endif
    return &expr_math_portable;
}

BasinExpr* program_new(size_t most)
{
    BasinExpr* expr = calloc(1, sizeof *expr + most * (sizeof(Instruction) + sizeof(uint32_t)));
    if (!expr)
        return NULL;
    expr->math = choose_math();
    expr->code = (Instruction*)(expr + 1);
    expr->references = (uint32_t*)(expr->code + most);
    return expr;
}

/* An operator on numbers becomes a number. Nothing is reordered, which would change the bits. */
static Instruction fold(BasinExpr* expr, Instruction instruction)
{
    const uint32_t operands = op_operands(instruction.op);
    if (!operands)
        return instruction;
    const Instruction *a = &expr->code[expr->length - operands], *b = &expr->code[expr->length - 1];
    if (a->op != OP_NUMBER || b->op != OP_NUMBER)
        return instruction;
    expr->length -= operands;
    return (Instruction){.op = OP_NUMBER,
                         .number = expr->math->one(instruction.op, a->number, b->number)};
}

bool program_append(BasinExpr* expr, Instruction instruction)
{
    const Instruction folded = fold(expr, instruction);
    expr->code[expr->length++] = folded;
    if (instruction.op == OP_VARIABLE)
        expr->references[expr->reference_count++] = instruction.variable;
    expr->height = expr->height + 1 - op_operands(instruction.op);
    if (expr->height > expr->depth)
        expr->depth = expr->height;
    return expr->height <= EXPR_MAX_DEPTH;
}

uint32_t expr_length(const BasinExpr* expr)
{
    return expr->length;
}

static bool append_meaning(BasinExpr* expr, const ExprMeaning* meaning)
{
    if (!meaning->expr)
        return program_append(expr,
                              (Instruction){.op = OP_VARIABLE, .variable = meaning->variable});
    for (uint32_t i = 0; i < meaning->expr->length; i++)
        if (!program_append(expr, meaning->expr->code[i]))
            return false;
    return true;
}

BasinExpr* expr_substitute(const BasinExpr* expr, const ExprMeaning* meanings,
                           BasinExprError* error)
{
    size_t added = 0;
    for (uint32_t i = 0; i < expr->reference_count; i++) {
        const BasinExpr* inner = meanings[expr->references[i]].expr;
        added += inner ? inner->length - 1 : 0;
    }
    BasinExpr* result = added <= EXPR_MAX_ADDED ? program_new(expr->length + added) : NULL;
    bool ok = result != NULL;
    for (const Instruction* step = expr->code; ok && step < expr->code + expr->length; step++)
        ok = step->op == OP_VARIABLE ? append_meaning(result, &meanings[step->variable])
                                     : program_append(result, *step);
    if (ok)
        return result;
    *error = (BasinExprError){"out of memory", 0};
    if (result || added > EXPR_MAX_ADDED)
        snprintf(error->message, sizeof error->message,
                 "with its names written out, the expression is too large (the limits are %d more "
                 "operations, and %d levels)",
                 EXPR_MAX_ADDED, EXPR_MAX_DEPTH);
    free(result);
    return NULL;
}

bool expr_same_form(const BasinExpr* a, const BasinExpr* b)
{
    if (!a || !b || a->length != b->length)
        return a == b;
    for (uint32_t i = 0; i < a->length; i++)
        if (a->code[i].op != b->code[i].op || a->code[i].number != b->code[i].number)
            return false;
    return true;
}
