/* Expressions: compiled once, then evaluated in double precision, a value or a block at a time.
 * Both ways give the same bits. <basin/expr.h> documents the functions that plugins borrow. */
#ifndef BASIN_HOST_EXPR_H
#define BASIN_HOST_EXPR_H

#include "util/names.h"

#include <basin/expr.h>

BasinExpr* expr_compile(const char* text, const char* const* names, uint32_t name_count,
                        BasinExprError* error);
void expr_destroy(BasinExpr* expr);
double expr_evaluate(const BasinExpr* expr, const double* values);
bool expr_uses(const BasinExpr* expr, uint32_t index);

/* For many expressions over the same variables. */
BasinExpr* expr_compile_over(const char* text, const Names* names, BasinExprError* error);

/* Whether the text would compile, if all that it names were variables. */
bool expr_check(const char* text, BasinExprError* error);

extern const BasinExprApi expr_api;

/* The finite value of an expression without variables. */
bool expr_constant(const char* text, double* value, BasinExprError* error);

/* Each mention of a variable is a reference. This gives the index of its name. */
uint32_t expr_reference_count(const BasinExpr* expr);
uint32_t expr_reference(const BasinExpr* expr, uint32_t reference);

/* What a name stands for: an expression, or without one a variable. */
typedef struct ExprMeaning {
    const BasinExpr* expr;
    uint32_t variable;
} ExprMeaning;

/* A new expression with the meaning of each name written in, or NULL. */
BasinExpr* expr_substitute(const BasinExpr* expr, const ExprMeaning* meanings,
                           BasinExprError* error);

/* In operations. */
uint32_t expr_length(const BasinExpr* expr);

/* Whether they are equal but for which variables they read. Either may be NULL. */
bool expr_same_form(const BasinExpr* a, const BasinExpr* b);

typedef struct Interval {
    double low, high;
} Interval;

/* Bounds on the value, given bounds for each name. They may be wider than need be. */
Interval expr_bound(const BasinExpr* expr, const Interval* variables);

/* Where a reference finds its values: exactly one of the first three is set. */
typedef struct ExprSource {
    const float* samples;
    const double* precise;
    const double* constant;
    const bool* steady; /* or NULL. While it is true, precise[0] stands for all. */
} ExprSource;

/* How many doubles of scratch a block needs for each frame. */
uint32_t expr_depth(const BasinExpr* expr);

typedef struct ExprRow {
    const double* values;
    bool constant; /* values[0] stands for all */
} ExprRow;

/* Evaluates the frames from `first` on, with one source for each reference. The result lies in
   `scratch`, a source or the expression. Real-time safe. */
ExprRow expr_evaluate_block(const BasinExpr* expr, const ExprSource* sources, uint32_t first,
                            uint32_t frames, double* scratch);

#endif
