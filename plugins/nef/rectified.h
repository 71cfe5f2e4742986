/* A population of integrate-and-fire neurons without a leak, for decoding nonlinear functions.
 *
 * A neuron's rate is its current, kept between 0 and one spike a step. A leaky neuron forgets the
 * charge that it held when it fell silent, and is late when it starts again, so the decoded value
 * is biased whenever x moves. This one forgets nothing: its spikes so far are always within one of
 * the integral of its rate. It has no synapse of its own; the network sets x. */
#ifndef BASIN_NEF_RECTIFIED_H
#define BASIN_NEF_RECTIFIED_H

#include <basin/nef.h>

/* It starts to fire where <direction, x> is `intercept`, and saturates `width` further on. */
typedef struct NefRamp {
    double* direction;
    double intercept, width;
} NefRamp;

typedef struct NefRectified {
    uint32_t neurons, dimensions, terms; /* x spans about -1..1 */
    uint32_t points;                     /* evaluation points */
    double regularisation;               /* the noise that decoders allow for, in spikes a step */
    void* context;                       /* for the callbacks, which are all [build] */

    void (*tune)(void* context, NefRandom* random, NefRamp* ramp);

    /* Draws an evaluation point, with the terms there. Gives its weight. */
    double (*sample)(void* context, NefRandom* random, double* x, double* terms);

    /* Gets, for each term, a constant and then a factor for each dimension. The spikes decode only
       what is left over from that, since what is linear needs no neurons of this kind. */
    double* affine;
} NefRectified;

/* The most neurons that have a tuning of their own. Further ones repeat them, out of step. */
enum { NEF_MOST_RAMPS = 2400 };

/* [build] */
NefPopulation* nef_rectified(Nef* nef, const NefRectified* spec);

#endif
