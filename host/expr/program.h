/* What the compiler hands to the evaluator: a program for a stack machine. */
#ifndef BASIN_EXPR_PROGRAM_H
#define BASIN_EXPR_PROGRAM_H

#include "expr/expr.h"

enum {
    EXPR_MAX_DEPTH = 256 /* of the stack */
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

    OP_CLAMP, /* compiled to OP_MAX and OP_MIN */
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
    uint32_t length, reference_count, depth;
};

#endif
