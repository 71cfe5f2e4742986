/* The kit's function attractors: a bump over one variable, held as its coefficients on an
 * orthonormal basis (Eliasmith 2005, section 3.2). A network supplies the basis and the shape.
 *
 * Its structs only grow at their end: nef.h says what that means for a plugin.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef BASIN_BUMP_H
#define BASIN_BUMP_H

#include <basin/nef.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { NEF_BUMP_MAX_COEFFICIENTS = 16 };

typedef struct NefBump {
    double position, height;
} NefBump;

/* Which functions count as bumps. */
typedef struct NefBumpSpec {
    uint32_t coefficients;
    NefBump least, most;
    bool cyclic; /* whether the two ends of the positions meet */

    /* [build] The coefficients of the bump of height 1 at `position`. */
    void (*shape)(const void* context, double position, double* x);
    const void* context;
} NefBumpSpec;

typedef struct NefBumps NefBumps;

/* [build] It lasts as long as the instance. */
NefBumps* nef_bumps(Nef* nef, const NefBumpSpec* spec);

/* [audio] The coefficients of a bump. */
void nef_bump_write(const NefBumps* self, NefBump bump, double* x);

/* [audio] The bump nearest to x, of whatever height. It undoes nef_bump_write(). */
NefBump nef_bump_read(const NefBumps* self, const double* x);

/* [audio] The valid bump nearest to x. A population that decodes this in place of x is drawn to the
   valid bumps, and is free to rest at any of them. */
void nef_bump_clean(const NefBumps* self, const double* x, double* clean);

/* [build] An evaluation point: a valid bump, with noise of `deviation` on each coefficient. */
void nef_bump_sample(const NefBumps* self, NefRandom* random, double deviation, double* x);

/* [audio] Once a step, after nef_move(). While the trigger numbered `gate` is high, it clamps the
   synapse x toward `target`. The shortest pulse starts a whole load, which takes 12 steps. */
void nef_bump_load(const NefBumps* self, const NefStep* step, uint32_t gate, NefBump target,
                   double* x);

/* [audio] Whether a load has begun and is not yet whole. */
bool nef_bump_is_loading(const NefBumps* self);

#ifdef __cplusplus
}
#endif
#endif
