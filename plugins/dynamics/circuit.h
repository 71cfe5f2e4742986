/* The neurons that carry the state through one region, and their wiring.
 *
 * A `split` circuit holds each state in staggered neurons, whose decoded value feeds all that is
 * linear. Each group of nonlinear terms is decoded by a small population of its own. A `joint`
 * circuit is the paper's: one population of LIF neurons holds the states, and decodes both them and
 * their slopes. In both, the recurrent synapse is fed tau f(x) + x, and the forcing goes straight
 * to it. */
#ifndef BASIN_DYNAMICS_CIRCUIT_H
#define BASIN_DYNAMICS_CIRCUIT_H

#include "groups.h"

/* What is settled before any neuron is drawn. */
typedef struct Layout {
    Terms terms;
    Axes axes;
    Groups groups;
    bool joint;
    uint32_t state_neurons; /* 0 in a joint circuit */
    uint32_t neurons[MAX_GROUPS + 1];
    double regularisation;
} Layout;

typedef struct Circuit Circuit;

/* [build] It starts at the states in `values`. The layout must last as long as the instance. */
Circuit* circuit_new(Nef* nef, const Layout* layout, const double* values);

/* [audio] Advances the states in `values`, as the rest of those drive them. */
void circuit_step(const Circuit* self, double* values, double dt_s);

/* [audio] Puts the neurons at the states in `values`. */
void circuit_place(const Circuit* self, const double* values);

/* In radii. The nonlinear terms are saturated before this, so a state that a huge input drove any
   further would only take longer to come back. Staggered neurons alone follow much further. */
#define NONLINEAR_BOUND 10.0
#define LINEAR_BOUND 4096.0

#endif
