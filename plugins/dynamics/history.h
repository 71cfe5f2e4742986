/* The past of the states that are read with a delay, and the exact equations' step through time.
 * All of it is [audio]. */
#ifndef BASIN_DYNAMICS_HISTORY_H
#define BASIN_DYNAMICS_HISTORY_H

#include "equations.h"

/* It holds no pointers, and has history_size() bytes. */
typedef struct History {
    uint64_t count;
    double rows[]; /* a ring; each has a time, and a value for each delay */
} History;

size_t history_size(const Equations* equations);

/* Before the first `values`, the states stood still. */
void history_begin(History* self, const Equations* equations, const double* values);
void history_add(History* self, const Equations* equations, const double* values);

/* Sets the delayed states among `values`, from the rest of them. */
void history_recall(const History* self, const Equations* equations, double* values);

/* One Runge-Kutta step with the inputs held, which is not added to the history. The delayed states
   must be those of its start. Gives whether the state is still finite. */
bool history_step(const History* self, const Equations* equations, double* values, double dt_s);

#endif
