/* Equations as a textbook prints them; docs/dynamics.md describes the notation. All is [build].
 *
 *     tokens.c       statements, numbers, names and signs
 *     outline.c      which statement is a state's equation, a definition or a starting value
 *     expression.c   the grammar; names.c has what a name stands for */
#ifndef BASIN_DYNAMICS_NOTATION_H
#define BASIN_DYNAMICS_NOTATION_H

#include "outline.h"

enum { MAX_NOTATION_WARNINGS = 8 };

/* What the text says of an input. */
typedef struct Parameter {
    bool constant; /* and not from the setting `inputs` */
    bool ranged;
    double value, low, high;
} Parameter;

typedef struct Notation {
    Equations equations;
    Parameter parameters[MAX_INPUTS];
    bool has_start;
    Program start; /* each state's first value, from the inputs */
    const char* warnings[MAX_NOTATION_WARNINGS];
    uint32_t warning_count;
} Notation;

/* Fills a zeroed one from the settings `equations` and `inputs`. */
bool notation_read(Notation* self, Store* store, Formulas* formulas, const char* equations,
                   const BasinValue* inputs);

/* Whether those settings would give an input this name. Their text may be wrong. */
bool notation_names_input(const char* equations, const BasinValue* inputs, const char* name);

#endif
