/* The system that the user typed, x' = f(x, u), compiled. All values are in model units. */
#ifndef BASIN_DYNAMICS_EQUATIONS_H
#define BASIN_DYNAMICS_EQUATIONS_H

#include <basin/expr.h>
#include <basin/nef.h>

enum {
    MAX_STATES = 16,
    MAX_INPUTS = 16,
    MAX_VALUES = MAX_STATES + MAX_INPUTS,
};

/* Wherever there are `values`, they are the states and then the inputs. */
typedef struct Equations {
    uint32_t states, inputs;
    const char* names[MAX_VALUES];
    bool used[MAX_VALUES]; /* whether any equation mentions it */
    bool driven;           /* whether any mentions an input */
    const BasinExprApi* expr;
    BasinExpr* slopes[MAX_STATES];
} Equations;

/* [build] From the settings `equations` and `inputs`. Call equations_free() even if it fails. */
bool equations_read(Nef* nef, Equations* self);
void equations_free(Equations* self);

/* [build] Whether those settings would give an input this name. Their text may be wrong, and may
   still hold typographic signs. */
bool equations_name_input(const BasinValue* equations, const BasinValue* inputs, const char* name);

/* [audio] dx/dt. Gives whether all of it is finite. */
bool equations_slope(const Equations* self, const double* values, double* slope);

/* [audio] One Runge-Kutta step with the inputs held. Gives whether the state is still finite. */
bool equations_advance(const Equations* self, double* values, double dt_s);

#endif
