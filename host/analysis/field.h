/* A node's flow at fixed inputs. */
#ifndef BASIN_ANALYSIS_FIELD_H
#define BASIN_ANALYSIS_FIELD_H

#include "util/error.h"

#include <basin/plugin.h>

enum { FIELD_MAX_STATES = 512 };

typedef struct Field {
    const BasinFlow* flow;
    void* instance;
    double* inputs;
    bool neural; /* the slope that the neurons give, and not the ideal one */
    size_t states;
    double low[FIELD_MAX_STATES], width[FIELD_MAX_STATES];
} Field;

/* Asks for the bounds. Call it when the first members are set, and after any change to them. */
bool field_measure(Field* field, Error* error);

void field_slope(const Field* field, const double* x, double* slope);

/* How the system differs from its slope, or NULL. */
const char* field_caveat(const Field* field);

/* The turn after which a state wraps, or 0. */
double field_period(const Field* field, size_t state);

/* Brings each such state to within half a turn of 0. */
void field_wrap(const Field* field, double* x);

/* The largest difference in any state, as a share of the bounds. */
double field_distance(const Field* field, const double* a, const double* b);

/* Point `index` of a sequence that evenly fills the bounds, widened `reach` times. */
void field_sample(const Field* field, size_t index, double reach, double* x);

/* Moves x a short way along the flow; false if it cannot. `*dt` starts at 0 and is carried on. */
bool field_advance(const Field* field, double* x, double* dt);

#endif
