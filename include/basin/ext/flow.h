/* The extension `flow`: the vector field of the equations.
 *
 * plugin.h has the rules for all extensions, and the text of the licence.
 *
 * SPDX-License-Identifier: ISC
 */
#ifndef BASIN_EXT_FLOW_H
#define BASIN_EXT_FLOW_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BASIN_EXTENSION_FLOW "flow"

/* The system dx/dt = f(x, inputs), in model units and model seconds, without noise. */
typedef struct BasinFlow {
    uint32_t struct_size;
    uint32_t dimensions;
    const char* const* names; /* of the states */

    /* A box that holds what is worth seeing: the fixed points, and the usual orbits. */
    void (*bounds)(void* instance, const double* inputs, double* low, double* high);

    void (*slope)(void* instance, const double* inputs, const double* x, double* slope);

    /* Or NULL: the slope that the neurons really give at their steady rates. */
    void (*neural_slope)(void* instance, const double* inputs, const double* x, double* slope);

    /* Where the running instance is now. */
    void (*state)(void* instance, const double* inputs, double* x);

    /* An older plugin's table ends here: see `struct_size`. */

    /* Or NULL: for each state, the turn after which it wraps, such as 2 pi for an angle; or 0. */
    const double* periods;

    /* Or NULL: how the system differs from `slope`, as a sentence for the user with no full stop.
       It may depend on time or on its past, for example. */
    const char* caveat;
} BasinFlow;

#ifdef __cplusplus
}
#endif
#endif
