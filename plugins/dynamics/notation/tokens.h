/* Cuts the text of the equations into statements, and those into numbers, names and signs. */
#ifndef BASIN_DYNAMICS_TOKENS_H
#define BASIN_DYNAMICS_TOKENS_H

#include "dynamics/store.h"

enum { MAX_NAME = 63, MAX_TEXT = 100000, MAX_STATEMENTS = 512 };

typedef enum TokenKind { TOKEN_END, TOKEN_NUMBER, TOKEN_NAME, TOKEN_SIGN } TokenKind;

typedef struct Token {
    TokenKind kind;
    const char* at;   /* in its statement's text */
    const char* text; /* of a derivative, just the name */
    uint32_t order;   /* 2 for x'' and for d^2x/dt^2 */
    bool spaced;      /* from the token before */
} Token;

typedef struct Statement {
    uint32_t number; /* from 1 */
    const char* text;
    const Token* tokens; /* up to a TOKEN_END */
} Statement;

/* Statements end at a semicolon, a new line, or a comma outside brackets; # starts a comment. Signs
   such as a raised 2 or a dot above a letter are first written in plain text. It fails only on the
   limits. */
bool tokens_read(Store* store, const char* text, Statement* statements, uint32_t* count);

/* Whether it is this sign, or this name without primes. */
bool token_is(const Token* token, const char* text);

/* The length of the name at the start: Latin and Greek letters, digits and _. */
size_t name_length(const char* text);

/* With the statement and the column. Gives false. */
bool statement_fail(Store* store, const Statement* statement, const Token* token,
                    const char* format, ...) __attribute__((format(printf, 4, 5)));

#endif
