/* The conductance-based neurons of `decision`, a pool at a time. Units are ms, mV, nS and pF. */
#ifndef BASIN_DECISION_CELLS_H
#define BASIN_DECISION_CELLS_H

#include "kernel/kernel.h"

#define STEP_MS 0.1f
#define REST_MV (-70.0f) /* also where GABA reverses; AMPA and NMDA reverse at 0 */
#define THRESHOLD_MV (-50.0f)
#define RESET_MV (-55.0f)
#define AMPA_MS 2.0f
#define GABA_MS 5.0f
#define NMDA_MS 100.0f
#define NMDA_RISE_MS 2.0f
#define NMDA_PER_MS 0.5f
#define NMDA_KEEP (1 - STEP_MS / NMDA_MS)

/* A cell's numbers are fractions of these spans, in 16 bits, which doubles the cells in a vector.
   The voltage's last bit is 0.7 uV, where one step's noise is 11 uV and more. */
#define ONE 32768.0f
#define SPAN_MV 24.0f
#define RISE_SPAN_MV 3.0f   /* in one step; enough for 80 Hz in every cell */
#define EXTERNAL_SPAN 32.0f /* the gating averages 5, with a deviation of 1.6 */

static inline int16_t fraction(float value)
{
    return (int16_t)(value * ONE + (value < 0 ? -0.5f : 0.5f));
}

static inline int16_t stored_voltage(float v_mv)
{
    return fraction((v_mv - THRESHOLD_MV) / SPAN_MV);
}

#define OPEN fraction(RISE_SPAN_MV / SPAN_MV)

enum { NEURONS = 2000 };

typedef struct Cells {
    _Alignas(64) int16_t v[NEURONS];        /* from the threshold */
    _Alignas(64) int16_t external[NEURONS]; /* gating of the AMPA synapses from outside */
    _Alignas(64) int16_t open[NEURONS];     /* what a rise counts: OPEN, or 0 while refractory */
} Cells;

enum {
    GROUP = 80, /* cells that are searched for spikes together */
    RECENT = 1024,
};

/* A ring of a pool's latest spikes, from `oldest` up to `next`. `rise` is 0 outside it, and in all
   but a cell's last entry. From `held` on, the cells are refractory. */
typedef struct Recent {
    _Alignas(64) float rise[RECENT], nmda[RECENT]; /* x times its gain a step, and s */
    uint64_t step[RECENT];
    uint16_t cell[RECENT];
    uint64_t oldest, held, next;
} Recent;

enum { MOST_EVENTS = 4 /* from outside, in one step: more come once in 200,000 */ };

/* A cell gets one event for each of these that a random 16-bit number is below. */
typedef struct Train {
    int16_t below[MOST_EVENTS];
} Train;

typedef struct CellType {
    float capacitance, leak;
    uint32_t refractory_steps;
    float external, ampa, nmda, gaba; /* of one synapse onto it */
} CellType;

/* Gating variables, summed over cells. */
typedef struct Gating {
    float ampa, nmda, gaba;
} Gating;

typedef struct Pool {
    uint32_t first, count; /* multiples of GROUP; at most 32 groups */
    const CellType* type;
    bool excites;
} Pool;

/* [audio] Each is one Euler step. */
typedef struct CellLoops {
    /* Of a pool's synapses from outside. `key` is random, and may be the same for all pools. */
    void (*bombard)(Cells* cells, const Pool* pool, const Train* train, uint32_t key);

    /* Of a pool whose cells all receive `input`. Lists and counts those that reach the threshold.
     */
    uint32_t (*charge)(Cells* cells, const Pool* pool, const Gating* input, uint16_t* fired);

    /* Of the NMDA synapses that are rising. Gives what the sum of s gains, apart from its decay. */
    float (*open_channels)(Recent* recent);
} CellLoops;

#define CELLS_DECLARE(kernel) extern const CellLoops cell_loops_##kernel;
NEF_EACH_KERNEL(CELLS_DECLARE)

#endif
