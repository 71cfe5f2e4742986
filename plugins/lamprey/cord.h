/* The spinal cord's segments, and the weights between them. It knows no neurons. */
#ifndef BASIN_LAMPREY_CORD_H
#define BASIN_LAMPREY_CORD_H

enum {
    SEGMENTS = 100,
    PLACES = 401, /* at which functions of z are sampled, from head to tail */
    REACH = 12,   /* of the local weights, in segments either way */
};

/* A segment's value u is the tension that it encodes, as a share of its `amplitude`. */
typedef struct Cord {
    double encoders[SEGMENTS][PLACES]; /* Gaussians with a peak of 1 */
    double amplitude[SEGMENTS];
    double shape[2][SEGMENTS];   /* u = shape[0] cos(wt) + shape[1] sin(wt) */
    double readout[2][SEGMENTS]; /* the pseudo-inverse of `shape` */
    double spread[2 * REACH + 1], carry[2 * REACH + 1];
    double damping; /* for each step */
} Cord;

/* [build] `cord` is zeroed. */
void cord_build(Cord* cord, double damping);

/* [audio] What a step that turns the wave by `angle` adds to each segment. It is linear in the
   segments' values `u` and in their `growth`, of which only the wave's share counts. */
void cord_change(const Cord* cord, const double* u, const double* growth, double angle,
                 double* change);

/* [audio] The tension at z, which lies between the centres of the first and last segments. */
double cord_tension(const Cord* cord, const double* u, double z);

#endif
