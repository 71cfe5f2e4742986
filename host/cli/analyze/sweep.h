/* What `phase` and `bifurcation` have in common: a node's flow, and the parameters of --sweep. */
#ifndef BASIN_CLI_SWEEP_H
#define BASIN_CLI_SWEEP_H

#include "analysis/fixed.h"
#include "cli/analyze/inside.h"
#include "cli/target.h"

typedef struct Sweep {
    const char* name;
    double from, to; /* rising */
    int input;       /* of the node; or -1, and then the target is built anew for each value */
    double value;    /* the latest */
} Sweep;

/* Call sweeps_close() whatever happens. */
typedef struct Sweeps {
    Inside* inside;
    Sweep axes[2];
    size_t count;
    Field field;
    Target rebuilt;
    size_t xy[2]; /* the states to draw */
} Sweeps;

bool sweeps_open(Sweeps* sweeps, Inside* inside, Error* error);
void sweeps_close(Sweeps* sweeps);

/* Makes `field` the flow at these values, one for each axis. */
bool sweeps_move(Sweeps* sweeps, const double* values, Error* error);

/* A state's name, or else its number. */
const char* sweeps_state_name(const Sweeps* sweeps, size_t state);

/* The box that is searched closely, or the `far` one: [low, high] for each state. */
json_t* json_box(const Field* field, bool far);
void sweeps_print_box(const Sweeps* sweeps);

json_t* json_fixed_points(const FixedPoints* found, size_t states);

#endif
