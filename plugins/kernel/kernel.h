/* The loops over neurons, compiled for each kind of processor. All are real-time safe, and give
 * the same bits on each. Tables are aligned to 64 bytes.
 *
 * A table holds several numbers for each neuron. It is stored in blocks of NEF_LANES neurons, row
 * by row within a block, so that a loop reads it as one stream. LIF populations are padded to whole
 * blocks with neurons that never fire. */
#ifndef BASIN_KERNEL_KERNEL_H
#define BASIN_KERNEL_KERNEL_H

#include <basin/plugin.h>

enum {
    NEF_LANES = 16,
    NEF_BLOCK = 2 * NEF_LANES, /* of spiking neurons */
    NEF_BAND = 64,             /* sums that `multiply` forms at once */
};

/* Called with constants, such a function turns into a loop with everything in registers. */
#define NEF_INLINE __attribute__((always_inline)) static inline

/* Of the usual LIF neurons. Their refractory period is one step, and `spike` relies on that. */
#define NEF_MEMBRANE_STEPS 10.0f

/* How far a voltage moves toward its current in a step: 1 - exp(-1 / NEF_MEMBRANE_STEPS). Its
   difference from 1 is exact, so that no rounding can fire a neuron whose current is below 1. */
#define NEF_MEMBRANE_SHARE (1 - 0.90483741804f)

static inline size_t nef_table_index(size_t rows, size_t neuron, size_t row)
{
    return (neuron / NEF_LANES * rows + row) * NEF_LANES + neuron % NEF_LANES;
}

typedef struct NefNeurons {
    size_t blocks;
    uint32_t dimensions, terms;
    float* encoders; /* a table: the bias current, then gain times encoder for each dimension */
    float* decoders; /* a table: what one spike adds to each term */
    float* activity; /* spikes in the latest step */
    float membrane_steps, refractory_steps; /* of LIF neurons */
} NefNeurons;

/* The steady firing of a LIF neuron, in spikes a step. Its threshold is at a current of 1. */
static inline float nef_lif_rate(const NefNeurons* neurons, float current)
{
    return current > 1 ? 1 / (neurons->refractory_steps +
                              neurons->membrane_steps * logf(current / (current - 1)))
                       : 0;
}

/* The state of LIF neurons with any time constants, in floats. */
typedef struct NefCells {
    /* From 0 to 1, and -0 in the step after a spike. NULL for firing rates. */
    float* voltage;

    /* exp(r / membrane), where r is the refractory time that is left. If that has ended within the
       spike's own step, r is negative, and the next step is longer by as much. In this form each
       spike has its exact place, with no logarithm. */
    float* refractory;

    float keep, whole_refractory; /* exp(-1 / membrane) and exp(refractory / membrane) */
    float gain, sink;             /* inhibition turns a current J into gain J - sink */
} NefCells;

/* The same neurons for spiking, in blocks of NEF_BLOCK. Each word holds two numbers of 16 bits. */
typedef struct NefSpiking {
    uint32_t pairs, terms;
    const int32_t* encoders; /* in a block, for each pair of rows, a word for each neuron */
    const int32_t* decoders; /* in a block, for each term, a word for neurons i and i + NEF_LANES */

    /* The voltage, 0..1. In the step after a spike the sign is set, and it is minus the part of a
     * whole step's rise that is lost to the refractory period.
     *
     * The time that is left equals the time s from the spike to the end of its own step, at which
     * point the voltage would have gone on to v = J - (J - 1) exp(-s / tau). So the share of the
     * current that it reaches, 1 - exp(-s / tau), is (v - 1) / (J - 1): each spike has its exact
     * place within the step, with no logarithm. */
    float* voltage;

    int32_t* spread; /* scratch: a row for each pair */
} NefSpiking;

typedef struct NefSweep {
    const uint32_t* blocks;
    size_t count;
    bool backwards;
    const int32_t* x; /* pairs, like the encoders' */
    float scale;      /* from their product to NEF_MEMBRANE_SHARE times the current */
} NefSweep;

static inline double nef_bounded(double x, double bound)
{
    return x > bound ? bound : x < -bound ? -bound : x;
}

/* Evaluation points, in blocks of NEF_LANES like neurons. All but `blocks` are tables. */
typedef struct NefPoints {
    size_t blocks;
    const float* x;       /* a row for each dimension */
    const float* weights; /* and for each term */
    float* echoes;        /* likewise */
    float* rates;         /* scratch, of one row */
    uint32_t* active;     /* scratch, with a word for each block */
} NefPoints;

/* For each term and neuron: its rates times the points' factors, times `unit`, are added up. */
typedef struct NefWeighing {
    size_t count, points, terms; /* `count` is of neurons, and a multiple of NEF_LANES */
    const float* rates;          /* `count` for each point */
    const double* factors;       /* a term's are `stride` after the last one's */
    size_t stride;
    double unit;
    double* sums; /* `count` for each term */
} NefWeighing;

typedef struct NefKernel {
    const char* name;

    /* One step, of at least one block. Gives for each term the sum of the decoders of the neurons
     * that fire. */
    void (*spike)(const NefSpiking* neurons, const NefSweep* sweep, int32_t* sums);

    /* Lists and counts the blocks in which a neuron has a voltage, or would get one if its margin
     * were added to NEF_MEMBRANE_SHARE times its current. */
    uint32_t (*list_awake)(const NefSpiking* neurons, const NefSweep* sweep, const float* margins,
                           uint32_t* awake);

    /* Sets `activity` from the input x; and from that, the terms. */
    void (*rate)(const NefNeurons* neurons, const float* x);
    void (*decode)(const NefNeurons* neurons, float* terms);

    /* One step of such cells, which sets `activity`. */
    void (*step_cells)(const NefNeurons* neurons, const NefCells* cells, const float* x);

    /* Moves each trace by `share` toward its neuron's activity. Then adds the traces, times each
       term's step, to that term's decoders. */
    void (*learn)(const NefNeurons* neurons, float* traces, float share, const float* steps);

    /* Lists the names of the values whose sign is set, and counts them. `count` is a multiple of
       NEF_LANES, and `list` has room for as many. */
    uint32_t (*list_negative)(const float* values, const uint32_t* names, size_t count,
                              uint32_t* list);

    /* For neurons without a leak: sets `activity` to their spikes in one step; or, without their
     * voltages, to their rates. With `terms`, it decodes that too. */
    void (*rectify)(const NefNeurons* neurons, const float* x, float* voltage, float* terms);

    /* Turns pairs of uniform numbers, above 0 and up to 1, into Gaussian ones, which replace the
       first. There are NEF_LANES in a row. */
    void (*normals)(float* shares, const float* turns, size_t rows);

    /* For solving: a row of NEF_BAND words for each pair of numbers in `vector`, times that pair,
       summed over the pairs whose bits are set in `used`. Adds the first `count` results, times
       `weight`, to `sums`. */
    void (*multiply)(const int32_t* band, const int16_t* vector, const uint64_t* used, size_t words,
                     double weight, double* sums, size_t count);

    /* For solving. */
    void (*weigh)(const NefWeighing* job);

    /* For solving: sets each neuron's decoders to its rates at the points, times their weights.
       Then adds what the neurons decode at each point to its echoes. */
    void (*echo)(const NefNeurons* neurons, const NefPoints* points);
} NefKernel;

/* Applies a macro to the name of each kernel that is built for this kind of processor, slowest
   first. meson.build has the same list. */
#if defined(__x86_64__)
#define NEF_EACH_KERNEL(apply) apply(portable) apply(avx2) apply(avx512)
#elif defined(__aarch64__)
#define NEF_EACH_KERNEL(apply) apply(portable) apply(neon)
#else
#define NEF_EACH_KERNEL(apply) apply(portable)
#endif

#define NEF_DECLARE_KERNEL(name) extern const NefKernel nef_kernel_##name;
NEF_EACH_KERNEL(NEF_DECLARE_KERNEL)

/* The fastest that this processor runs, or the one that BASIN_KERNEL names; or NULL. */
const NefKernel* nef_kernel_choose(BasinError* error);

#endif
