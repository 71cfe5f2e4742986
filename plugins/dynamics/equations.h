/* A system x' = f(x, u, t, delayed x) of the first order, compiled. All is in model units. */
#ifndef BASIN_DYNAMICS_EQUATIONS_H
#define BASIN_DYNAMICS_EQUATIONS_H

#include "program.h"

enum {
    MAX_STATES = 16,
    MAX_DELAYS = 8,
    MAX_VALUES = MAX_VARIABLES - 1, /* the last variable is the reader's */
    MAX_INPUTS = MAX_VALUES - 2,
};

/* Wherever there are `values`, they are the states, the inputs, the time, and the delayed states.
 */
typedef struct Equations {
    Formulas* formulas;
    uint32_t states, inputs, delays;
    const char* names[MAX_VALUES]; /* of the states and the inputs */
    Formula slopes[MAX_STATES];
    uint32_t delayed[MAX_DELAYS]; /* which state */
    Formula lags[MAX_DELAYS];     /* they depend on the inputs alone */

    /* From equations_compile(). */
    Program slope_program, lag_program;
    Variables used;
    bool driven, timed; /* whether it depends on an input; on the time */

    const struct NefBlas* blas; /* for modes.h; it is open while building */

    /* From the survey. */
    double longest_lag_s;
    bool angles[MAX_STATES]; /* those that wrap from pi to -pi */
} Equations;

static inline uint32_t equations_time(const Equations* self)
{
    return self->states + self->inputs;
}

static inline uint32_t equations_width(const Equations* self)
{
    return equations_time(self) + 1 + self->delays;
}

/* The states, now or delayed. */
static inline Variables equations_state_variables(const Equations* self)
{
    return variables_below(equations_width(self)) &
           ~(variables_below(self->inputs + 1) << self->states);
}

/* [build] Once all above it is filled in. */
bool equations_compile(Equations* self, Store* store);

/* [build] The same system, `timescale` times as fast, with a number for each input whose `fixed`
   value is not NaN. */
bool equations_specialise(Equations* self, Store* store, const Equations* general,
                          const double* fixed, double timescale);

/* [audio] dx/dt. Gives whether all of it is finite. */
static inline bool equations_slope(const Equations* self, const double* values, double* slope)
{
    return program_run(&self->slope_program, values, slope);
}

/* [audio] Sets the delayed states as if the states had always been where they are. */
void equations_hold_past(const Equations* self, double* values);

/* [audio] */
void equations_wrap(const Equations* self, double* values);

#endif
