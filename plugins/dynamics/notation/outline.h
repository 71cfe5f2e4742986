/* What each statement is, and which names the equations define. No right side is read yet. */
#ifndef BASIN_DYNAMICS_OUTLINE_H
#define BASIN_DYNAMICS_OUTLINE_H

#include "dynamics/equations.h"
#include "tokens.h"

#define NO_NOISE_TERMS                                                                             \
    "Noise terms are not supported: drive an input with noise, or use the setting `noise`"

enum { MAX_ORDER = 4, MAX_PARAMETERS = 8 };

typedef enum SymbolKind {
    SYMBOL_STATE,
    SYMBOL_INPUT,    /* from the setting `inputs` */
    SYMBOL_CONSTANT, /* an input too */
    SYMBOL_HELPER,
    SYMBOL_FUNCTION,
} SymbolKind;

typedef struct Symbol {
    const char* name;
    SymbolKind kind;
    const Statement* statement; /* NULL for a SYMBOL_INPUT */
    const Token* body;          /* what follows its = */
    uint32_t variable;          /* a state's derivatives follow it */
    uint32_t order;             /* of a state's equation; or a function's number of parameters */
} Symbol;

typedef struct Outline {
    Statement statements[MAX_STATEMENTS];
    Symbol symbols[MAX_STATEMENTS + MAX_VALUES];
    uint32_t statement_count, symbol_count;
    uint32_t states, inputs;
    const char* names[MAX_VALUES];
    const Statement* starts[MAX_STATES]; /* x(0) = ..., or NULL */
} Outline;

/* Fills a zeroed one from the settings `equations` and `inputs`. */
bool outline_read(Outline* self, Store* store, const char* equations, const BasinValue* inputs);

/* By the very spelling, or NULL. */
const Symbol* outline_find(const Outline* self, const char* name);

/* What follows a statement's =, which it is known to have. */
const Token* outline_body(const Statement* statement);

/* Whether `in [` starts here. */
bool outline_is_range(const Token* token);

#endif
