/* Reads the expressions of the equations into formulas. Helpers and functions are written out where
 * they are used, so they may be defined in any order. */
#ifndef BASIN_DYNAMICS_PARSER_H
#define BASIN_DYNAMICS_PARSER_H

#include "notation.h"

/* The variable for the highest derivative, while its equation is being solved for it. */
enum { UNKNOWN = MAX_VARIABLES - 1 };

typedef struct Parser {
    Store* store;
    const Outline* outline;
    Notation* notation;
    Formulas* formulas;
    uint32_t nesting, work;
    const Symbol* solving; /* the state whose equation is being read */
    struct {
        bool busy, done;
        Formula formula;
    } meanings[MAX_STATEMENTS + MAX_VALUES]; /* by symbol */
} Parser;

/* A place in a statement. */
typedef struct Cursor {
    Parser* parser;
    const Statement* statement;
    const Token* token;
    const Formula* arguments; /* within a function */
    bool in_bars;             /* of |x| */
} Cursor;

/* expression.c */
bool cursor_take(Cursor* at, const char* sign);
bool cursor_expect(Cursor* at, const char* sign);
bool cursor_expect_end(Cursor* at);
bool read_expression(Cursor* at, Formula* result);

/* Records a warning about that token, unless there are many. False if memory runs out. */
bool cursor_warn(const Cursor* at, const Token* token, const char* message);

#define CURSOR_FAIL(at, token, ...)                                                                \
    (statement_fail((at)->parser->store, (at)->statement, token, __VA_ARGS__), false)

/* names.c */
bool read_name(Cursor* at, Formula* result);

/* A helper's value, or a state's highest derivative. */
bool read_meaning(Parser* parser, const Symbol* symbol, Formula* result);

#endif
