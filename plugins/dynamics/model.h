/* All that is worked out for a node but its neurons. Instances that are built alike share one, and
 * it does not change once the first of them stands. All of it is [build]. */
#ifndef BASIN_DYNAMICS_MODEL_H
#define BASIN_DYNAMICS_MODEL_H

#include "design.h"
#include "solve/blas.h"

#include <stdatomic.h>

/* The plugin's settings that describe the system. */
typedef struct Description {
    const BasinValue *equations, *inputs, *span, *start, *radius;
    double timescale;
} Description;

typedef struct Model {
    Store store;
    atomic_uint users;
    NefBlas blas;
    Formulas* formulas;
    Notation notation;
    double timescale;
    InputRange ranges[MAX_INPUTS], usual_range;
    uint32_t ports[MAX_INPUTS]; /* of the inputs that move */
    Survey survey;
    Extent scale; /* what units=audio maps to -1..1 */
    bool brief;
    Design design;
    const char* doubt; /* what the check found, or NULL */
} Model;

/* Reads the equations and the inputs' ranges, which is quick. NULL if it fails. */
Model* model_read(const Description* description, const BasinConfig* config, BasinError* error);

bool model_survey(Model* self, const Description* description, const BasinConfig* config);

/* For two of equal settings. */
bool model_is_alike(const Model* a, const Model* b);

/* The last to let go frees it. */
Model* model_share(Model* self);
void model_release(Model* self);

#endif
