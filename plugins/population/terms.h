/* What a population encodes, decodes and learns, from its three text settings. */
#ifndef BASIN_POPULATION_TERMS_H
#define BASIN_POPULATION_TERMS_H

#include <basin/expr.h>
#include <basin/nef.h>

enum { MOST_INPUTS = 64, MOST_OUTPUTS = 256, NAME_BYTES = 64 };

typedef struct Term {
    char name[NAME_BYTES];
    const char* text;
    BasinExpr* expr;
    bool learns;
} Term;

typedef struct Terms {
    const BasinExprApi* api;
    char inputs[MOST_INPUTS][NAME_BYTES];
    Term outputs[MOST_OUTPUTS];
    uint32_t input_count, output_count;
} Terms;

/* Fills zeroed terms; call terms_free() whatever the result. */
bool terms_read(Terms* terms, Nef* nef);
void terms_free(const Terms* terms);

/* Whether a list of names, as `inputs` takes it, has this one. */
bool terms_list_has(const char* list, const char* name);

#endif
