/* A population's tuning, from its settings, and the draws that follow from it. All [build].
 *
 * Intercepts, rates, directions in a plane and evaluation points come from nef_evenly(). */
#ifndef BASIN_POPULATION_TUNING_H
#define BASIN_POPULATION_TUNING_H

#include "terms.h"

typedef enum Encoders {
    ENCODERS_SPREAD,
    ENCODERS_DIAGONAL,
    ENCODERS_AXES,
    ENCODERS_GIVEN
} Encoders;

typedef struct Tuning {
    uint32_t dimensions, points;
    double radius[MOST_INPUTS];
    double rates_hz[2], intercepts[2]; /* the lowest and the highest */
    double membrane_s, refractory_s;
    Encoders encoders;
    double* given;       /* rows, which the neurons take in turn */
    uint32_t directions; /* that they take in turn; 1 if each has its own */
    double offsets[3];
    uint32_t neurons_drawn, points_drawn;
} Tuning;

bool tuning_read(Tuning* tuning, Nef* nef, uint32_t dimensions);

/* Those of the next neuron, in this order. */
double tuning_intercept(const Tuning* tuning);
double tuning_top_rate_hz(const Tuning* tuning);
void tuning_encoder(Tuning* tuning, NefRandom* random, double* direction);

/* The next evaluation point, within the radius. */
void tuning_sample(Tuning* tuning, NefRandom* random, double* x);

#endif
