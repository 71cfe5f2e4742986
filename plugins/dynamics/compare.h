/* Judges a network's run against several of the exact equations, whose starts lie a hair apart.
 * Where those differ among themselves, as chaos does, the network may differ as much. All of it is
 * [build]. */
#ifndef BASIN_DYNAMICS_COMPARE_H
#define BASIN_DYNAMICS_COMPARE_H

#include "survey.h"

enum { REFERENCES = 4, MOST_SAMPLES = 24000 };

/* Even samples of each state, in radii of the home region. An angle stands as its sine. */
typedef struct Trace {
    uint32_t count;
    float* states[MAX_STATES];
} Trace;

typedef struct Comparison {
    const Survey* survey;
    double seconds, orbits; /* of a whole trace; `orbits` is 0 if it comes to rest */
    bool whole;             /* and not cut off where the equations left what the neurons cover */
    uint32_t reference_count;
    Trace references[REFERENCES], network;
} Comparison;

typedef struct Verdict {
    double excess; /* of the worst error over what is allowed: up to 1 is faithful */
    char finding[200];
} Verdict;

/* For how many samples the references keep together. */
uint32_t compare_agreement(const Comparison* self, double within);

/* Makes `verdict` worse, if this run is. */
void compare(const Comparison* self, Verdict* verdict);

#endif
