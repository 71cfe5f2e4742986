/* Each patch that is a node is laid out flat in the graph, and leaves only a scope for its names.
 * A name that stands for an expression is written out wherever it is used, so it costs no buffer,
 * keeps double precision, and adds no delay to a cycle. All of this lasts only for a build. */
#ifndef BASIN_ENGINE_BUILD_SCOPE_H
#define BASIN_ENGINE_BUILD_SCOPE_H

#include "engine/build/graph.h"

enum { SCOPE_MAX_CHAIN = 100 /* of aliases, each of which names the next */ };

typedef struct Scope Scope;

/* A `let`; or an included patch's input, control or output. */
typedef struct Alias {
    const char* name;
    const Tree* value;           /* or NULL for one of these: */
    double number;               /* where nothing is connected */
    const Node* sum;             /* that holds an output of several voices */
    const Scope* scope;          /* in which `value` is read */
    const PatchControl* control; /* whose range it is kept to, or NULL */

    bool busy, bounded;
    BasinDrive drive; /* once it is `bounded` */
    BasinExpr* expr;  /* over the graph's variables, once it has been compiled */
} Alias;

struct Scope {
    const Patch* patch;
    bool included;
    const char* prefix;            /* of its nodes' names, such as "tone." */
    Voicing* voicing;              /* its own, that of a patch around it, or NULL */
    uint32_t first_node, end_node; /* with those of the patches within */
    Alias* aliases;
    uint32_t alias_count;
    Scope* next; /* of all in the build */

    /* What its expressions can read, and for each name its alias or NULL, and its meaning. */
    Names names;
    Alias** aliases_by_name;
    ExprMeaning* meanings;
};

#endif
