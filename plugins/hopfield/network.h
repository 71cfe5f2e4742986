/* The neurons of a Hopfield network, and the three ways to update them. */
#ifndef BASIN_HOPFIELD_NETWORK_H
#define BASIN_HOPFIELD_NETWORK_H

#include "patterns.h"

typedef enum Update { ASYNC, SYNC, CONTINUOUS } Update;

typedef struct Network {
    Patterns patterns;
    Update update;
    const double* weights; /* N W */
    double* scratch;

    /* The running state. */
    double* x;
    double* bits;    /* the signs of x */
    double* fields;  /* N W bits */
    double* dots;    /* of the bits with each pattern */
    uint32_t* order; /* the neurons; those before `turn` have had theirs in this sweep */
    struct NetworkStatus {
        double energy; /* times N */
        uint32_t match, turn;
        NefRandom random;
    } * status;
} Network;

/* [build] From the settings. It starts in a random state. */
bool network_build(Nef* nef, Network* self);

/* All that follows is [audio]. */

/* Sets the state to a pattern with `flips` of its bits flipped. */
void network_load(const Network* self, uint32_t pattern, uint32_t flips);

/* As ext/impose.h says. */
void network_impose(const Network* self, const uint8_t* bits);

/* Sets a random state. */
void network_scramble(const Network* self);

/* How many steps make a model second. */
double network_steps_per_s(const Network* self);

/* Gives whether x has changed. */
bool network_step(const Network* self, double noise);

/* dx/dt of `continuous`, without noise. */
void network_slope(const Network* self, const double* x, double* slope);

/* The energy of any N bits. */
double network_energy(const Network* self, const double* bits);

#endif
