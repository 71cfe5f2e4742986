/* The nonlinear terms, sorted into groups that read the same few values. A population decodes each
 * group, and encodes no more than it reads: for sin(x - y), just x - y. All of it is [build]. */
#ifndef BASIN_DYNAMICS_GROUPS_H
#define BASIN_DYNAMICS_GROUPS_H

#include "axes.h"
#include "pull.h"

enum { MAX_GROUPS = 256, MAX_RIDGES = 8 };

/* A direction among the sources' axes. */
typedef struct Direction {
    double of[MAX_VARIABLES];
} Direction;

/* Its point z has a coordinate along each of `rank` directions: (<direction, places> - centre) /
   radius. Its results are shares of the states' slopes, on their axes. */
typedef struct Group {
    const Axes* axes;
    Variables sources;
    uint32_t rank;
    Direction* basis; /* orthonormal */
    double centre[MAX_VARIABLES], radius[MAX_VARIABLES];

    /* The sums within its terms, as directions of z. A term may bend sharply across one. */
    uint32_t ridge_count;
    Direction* ridges;

    uint32_t result_count;
    uint32_t states[MAX_STATES];
    Formula sums[MAX_STATES]; /* by state */
    Program program;
    const Pull* pull;                             /* or NULL */
    double middle[MAX_STATES], reach[MAX_STATES]; /* of each result, where the system goes */
} Group;

typedef enum Grouping {
    GROUP_APART,
    GROUP_TOGETHER, /* one group for all nonlinear terms */
    GROUP_WHOLE,    /* and for all states, with what is linear in them and the forcing at rest */
} Grouping;

typedef struct Groups {
    uint32_t count;
    Group* list[MAX_GROUPS + 1];
} Groups;

/* `pull` may be NULL. */
bool groups_find(Groups* self, Store* store, const Axes* axes, Grouping grouping, const Pull* pull);

/* A point where the system goes. */
void group_draw(const Group* self, NefRandom* random, double* z);

/* [audio] Gives whether they are finite. */
bool group_results(const Group* self, const double* z, double* results);

/* How far the results lie from those on the system's way: below 1 is among them. Infinite where
   they have no value. */
double group_excess(const Group* self, const double* results);

#endif
