/* The conductance-based neurons of `decision`, a pool at a time. Units are ms, mV, nS and pF. */
#ifndef BASIN_DECISION_CELLS_H
#define BASIN_DECISION_CELLS_H

#include "kernel.h"

#define STEP_MS 0.1f
#define REST_MV (-70.0f) /* also where GABA reverses; AMPA and NMDA reverse at 0 */
#define THRESHOLD_MV (-50.0f)
#define RESET_MV (-55.0f)
#define AMPA_MS 2.0f
#define GABA_MS 5.0f
#define NMDA_MS 100.0f
#define NMDA_RISE_MS 2.0f
#define NMDA_PER_MS 0.5f

/* Room for the 2000 neurons, rounded up so that some random bits pick a slot without bias. */
enum { SLOT_BITS = 11, SLOTS = 1 << SLOT_BITS };

/* Arrays a power of two apart would fight over the same lines of the cache. */
enum { SPACED = SLOTS + 208 };

/* A refractory cell lies this much below the reset for each step that it has left. That saves an
   array, and so all of them fit into the first cache. */
#define HOLD_MV 100.0f

typedef struct Cells {
    _Alignas(64) float v[SPACED];
    float external[SPACED];           /* gating of the AMPA synapses from outside */
    float rise[SPACED], nmda[SPACED]; /* of its own NMDA synapses: x times its gain a step, and s */
} Cells;

typedef struct CellType {
    float capacitance, leak;
    int32_t refractory_steps;
    float external, ampa, nmda, gaba; /* of one synapse onto it */
} CellType;

/* Gating variables, summed over cells. */
typedef struct Gating {
    float ampa, nmda, gaba;
} Gating;

typedef struct Pool {
    uint32_t first, count; /* multiples of NEF_LANES */
    const CellType* type;
    bool excites;
} Pool;

typedef struct Fired {
    float spikes, nmda; /* summed over the pool */
} Fired;

/* [audio] One Euler step of a pool whose cells all receive `input`. */
typedef Fired CellsStep(Cells* cells, const Pool* pool, const Gating* input);

#define CELLS_DECLARE(kernel) CellsStep cells_step_##kernel;
NEF_EACH_KERNEL(CELLS_DECLARE)

static inline float cells_just_fired(const CellType* type)
{
    return RESET_MV - HOLD_MV * (float)type->refractory_steps;
}

#endif
