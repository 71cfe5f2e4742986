/* An instance: a model's circuits or its exact equations, on the kit's clock. */
#ifndef BASIN_DYNAMICS_NETWORK_H
#define BASIN_DYNAMICS_NETWORK_H

#include "model.h"

/* What changes while it runs. */
typedef struct NetworkState {
    double values[MAX_VALUES];
    double shown[MAX_STATES]; /* the states, through the synapse of the outputs */
    int stage;                /* which circuit holds the states */
    bool begun;
    uint32_t losses; /* how often the states have strayed far from their region */

    /* Time, at the system's own rate: outside the region; and for which an input that was outside
       its range is still to blame for that. */
    double outside_rad, blame_rad;

    double paused_at[MAX_STATES], pause_s;
} NetworkState;

typedef struct Network {
    Nef* nef;
    Model* model;
    Design design;
    BasinPort outputs[MAX_STATES], inputs[MAX_INPUTS + 3];
    double periods[MAX_STATES];
    Circuit* circuits[STAGES];
    NetworkState* state;
    History* history;
    /* Each is -1 for none, as all are until network_add_warnings(). */
    int range_warnings[MAX_INPUTS], stray_warning, stall_warning, speed_warning;
} Network;

/* [build] The instance shares the model. NULL if it fails. */
Nef* network_new(Model* model, const Design* design, const BasinConfig* config, BasinError* error);

/* [build] Once, when it has been checked. */
bool network_add_warnings(Nef* nef, BasinError* error);

#endif
