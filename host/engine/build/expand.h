/* From the text of an expression in a scope to a program over the graph's variables. */
#ifndef BASIN_ENGINE_BUILD_EXPAND_H
#define BASIN_ENGINE_BUILD_EXPAND_H

#include "engine/build/steps.h"

/* Each gives an expression for expr_destroy(), or NULL. */
BasinExpr* expand(Build* build, const Scope* scope, const Tree* value, Error* error);

/* `form` is an expression of `a` and `b`. */
BasinExpr* expand_form(const char* form, ExprMeaning a, ExprMeaning b, Place place, Error* error);

/* Those that nothing reads must be right all the same. */
bool expand_aliases(Build* build, Error* error);

/* Also after a build that has failed. */
void expand_forget(const Build* build);

#endif
