/* A population for one region of the system: what it encodes, and what its decoders are fitted to.
 *
 * It holds s, the state's place on the region's axes, and then the inputs that multiply, each as
 * -1..1. Its terms are s and ds/dt. */
#ifndef BASIN_DYNAMICS_FIT_H
#define BASIN_DYNAMICS_FIT_H

#include "survey.h"

/* How the equations depend on their values. */
typedef struct Form {
    bool multiplies[MAX_INPUTS]; /* what the input does depends on the state */
    bool linear;                 /* in the state, with inputs that only add */
    /* If so, ds/dt = constant + matrix s, with the inputs at rest. */
    double constant[MAX_STATES], matrix[MAX_STATES][MAX_STATES];
} Form;

/* [build] */
void fit_form(const Survey* survey, Form* form);

/* [build] The survey, the region and the form must last as long as the instance. */
NefPopulation* fit_population(Nef* nef, const Survey* survey, const Region* region,
                              const Form* form, uint32_t neurons, const double* start);

#endif
