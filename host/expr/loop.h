/* An expression that is wanted a frame at a time, because some of what it reads is fed back. Its
 * parts that read nothing of that kind are still computed a block at a time, with the same bits. */
#ifndef BASIN_EXPR_LOOP_H
#define BASIN_EXPR_LOOP_H

#include "expr/expr.h"
#include "util/arena.h"

typedef struct ExprLoop ExprLoop;

/* `fed_back` has a flag for each reference, and those that are set read `samples`. The sources are
   kept, and may change between blocks. NULL if memory runs out. */
ExprLoop* expr_loop_new(Arena* arena, const BasinExpr* expr, const ExprSource* sources,
                        const bool* fed_back, uint32_t most_frames);

/* Real-time safe. The first is as expr_evaluate_block(), and `at` counts from its `first`. */
void expr_loop_begin(ExprLoop* loop, uint32_t first, uint32_t frames, double* scratch);
double expr_loop_at(const ExprLoop* loop, uint32_t at);

#endif
