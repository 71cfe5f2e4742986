/* What the compiler hands to the evaluator: a program for a stack machine. */
#ifndef BASIN_EXPR_PROGRAM_H
#define BASIN_EXPR_PROGRAM_H

#include "expr/expr.h"

enum {
    EXPR_MAX_DEPTH = 256,  /* of the stack */
    EXPR_MAX_ADDED = 16384 /* instructions, by expr_substitute() */
};

/* Grouped by the number of operands. */
typedef enum Op {
    OP_NUMBER,
    OP_VARIABLE,

    OP_NEGATE,
    OP_SIN,
    OP_COS,
    OP_TAN,
    OP_TANH,
    OP_EXP,
    OP_LOG,
    OP_SQRT,
    OP_ABS,
    OP_FLOOR,
    OP_CEIL,
    OP_ROUND,
    OP_SIGN,
    OP_HEAVISIDE,
    OP_ASIN,
    OP_ACOS,
    OP_ATAN,
    OP_SINH,
    OP_COSH,
    OP_LOG10,

    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_MODULO,
    OP_POWER,
    OP_LESS,
    OP_LESS_EQUAL,
    OP_GREATER,
    OP_GREATER_EQUAL,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_MIN,
    OP_MAX,
    OP_ATAN2,
    OP_THEN, /* b if a holds, and otherwise a mark that OP_ELSE replaces */
    OP_ELSE,

    OP_CLAMP, /* compiled to OP_MAX and OP_MIN */
    OP_IF,    /* and this to OP_THEN and OP_ELSE */
} Op;

static inline uint32_t op_operands(Op op)
{
    return op < OP_NEGATE ? 0 : op < OP_ADD ? 1 : op < OP_CLAMP ? 2 : 3;
}

typedef struct Instruction {
    Op op;
    uint32_t variable;
    double number;
} Instruction;

struct BasinExpr {
    const struct ExprMath* math;
    Instruction* code;
    uint32_t* references; /* the `variable` of each OP_VARIABLE, in order */
    uint32_t length, reference_count;
    uint32_t height, depth; /* of the stack: at the end so far, and at most */
};

/* With room for `most` instructions, for free(); or NULL. */
BasinExpr* program_new(size_t most);

/* False if the stack gets too deep. */
bool program_append(BasinExpr* expr, Instruction instruction);

#endif
