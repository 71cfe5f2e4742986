/* In the terms of direct.c, D = A W with (A'A + r I) W = F. Forming A'A costs each neuron a product
 * for each pair of points, but multiplying by it only two for each point and term. So W is found by
 * conjugate gradients, preconditioned with the factored matrix M of a sample of the neurons.
 *
 * The residual R that this leaves is then fitted by the sample alone, directly. What the cost
 * |A'D - F|^2 + r |D|^2 can still exceed its least value by is r R'M^-1 R, the duality gap, and
 * that least value is at least r (F + R)'W. The search ends when the one is a small share of the
 * other, so the decoders are known to be nearly as good as any. */
#include "solve/iterative.h"

#include "solve/direct.h"
#include "solve/order.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_POINTS = 1000, /* below which forming the matrix is cheap */
    LEAST_SAMPLE = 4,    /* neurons for each point */
    SAMPLE_EVERY = 20,   /* and one in so many besides */
    MOST_PASSES = 40,
    SLICES = 16,       /* of the neurons, however many threads there are */
    FLOAT_BLOCKS = 32, /* of neurons, whose echoes are summed in floats */
    ALIGNMENT = NEF_LANES * sizeof(float),
};

#define TOLERANCE 0.1

typedef struct Slice {
    NefPoints points;
    double* echoes;
} Slice;

/* A vector has each term's value at every point, as the targets do. */
typedef struct Search {
    const NefSolver* solver;
    const NefNeurons* neurons;
    const NefFit* fit;
    size_t size, padded; /* of a vector, and of a table of one */
    NefNeurons sample;
    uint32_t* point_at; /* the order of the tables, in which a neuron's silences come in blocks */
    float *x, *weights;
    Slice slices[SLICES];
    double *solution, *residual, *direction, *scratch, *sizes;
    void* owned[16 + 4 * SLICES];
    size_t owned_count;
    bool short_of_memory;
} Search;

static void* allocate(Search* s, size_t count, size_t size)
{
    const size_t bytes = (count * size / ALIGNMENT + 1) * ALIGNMENT;
    void* memory = s->owned[s->owned_count++] = aligned_alloc(ALIGNMENT, bytes);
    s->short_of_memory |= !memory;
    return memory ? memset(memory, 0, bytes) : NULL;
}

static NefNeurons some_blocks(const NefNeurons* all, size_t first, size_t count)
{
    NefNeurons some = *all;
    some.blocks = count;
    some.encoders += nef_table_index(1 + all->dimensions, first * NEF_LANES, 0);
    some.decoders += nef_table_index(all->terms, first * NEF_LANES, 0);
    return some;
}

/* From all over the population, since it may be laid out by preference. */
static NefNeurons sampled_block(const Search* s, size_t index)
{
    return some_blocks(s->neurons, index * s->neurons->blocks / s->sample.blocks, 1);
}

static bool prepare(Search* s)
{
    const size_t dimensions = s->neurons->dimensions, terms = s->neurons->terms;
    const size_t blocks = (s->fit->points + NEF_LANES - 1) / NEF_LANES;
    const size_t sampled = s->sample.blocks * NEF_LANES, rows = 1 + dimensions;
    s->size = s->fit->points * terms;
    s->padded = blocks * NEF_LANES * terms;
    s->sample.encoders = allocate(s, sampled * rows, sizeof(float));
    s->sample.decoders = allocate(s, sampled * terms, sizeof(float));
    s->x = allocate(s, blocks * NEF_LANES * dimensions, sizeof(float));
    s->weights = allocate(s, s->padded, sizeof(float));
    s->solution = allocate(s, s->size, sizeof(double));
    s->residual = allocate(s, s->size, sizeof(double));
    s->direction = allocate(s, s->size, sizeof(double));
    s->scratch = allocate(s, s->size, sizeof(double));
    s->sizes = allocate(s, terms, sizeof(double));
    for (Slice* slice = s->slices; slice < s->slices + SLICES; slice++) {
        slice->points = (NefPoints){.blocks = blocks, .x = s->x, .weights = s->weights};
        slice->points.echoes = allocate(s, s->padded, sizeof(float));
        slice->points.rates = allocate(s, blocks * NEF_LANES, sizeof(float));
        slice->points.active = allocate(s, blocks, sizeof(uint32_t));
        slice->echoes = allocate(s, s->padded, sizeof(double));
    }
    s->point_at = s->owned[s->owned_count++] =
        nef_order_points(s->solver->kernel, s->neurons, s->fit);
    if (s->short_of_memory || !s->point_at) {
        *s->solver->error = (BasinError){.message = "out of memory", .setting = "neurons"};
        return false;
    }
    for (size_t k = 0; k < s->fit->points; k++)
        for (size_t d = 0; d < dimensions; d++)
            s->x[nef_table_index(dimensions, k, d)] = s->fit->x[s->point_at[k] * dimensions + d];
    for (size_t i = 0; i < s->sample.blocks; i++)
        memcpy(some_blocks(&s->sample, i, 1).encoders, sampled_block(s, i).encoders,
               rows * NEF_LANES * sizeof(float));
    memcpy(s->residual, s->fit->targets, s->size * sizeof(double));
    return true;
}

static void echo_slice(void* data, uint32_t index)
{
    const Search* s = data;
    const Slice* slice = &s->slices[index];
    const size_t end = (index + 1) * s->neurons->blocks / SLICES;
    memset(slice->echoes, 0, s->padded * sizeof(double));
    for (size_t first = index * s->neurons->blocks / SLICES; first < end; first += FLOAT_BLOCKS) {
        const NefNeurons some =
            some_blocks(s->neurons, first, end - first < FLOAT_BLOCKS ? end - first : FLOAT_BLOCKS);
        memset(slice->points.echoes, 0, s->padded * sizeof(float));
        s->solver->kernel->echo(&some, &slice->points);
        for (size_t i = 0; i < s->padded; i++)
            slice->echoes[i] += (double)slice->points.echoes[i];
    }
}

/* Rounds a vector to floats. Sets the decoders to A times it, and `scratch` to (A'A + r I) times.
 */
static void pass(Search* s, double* vector)
{
    const size_t points = s->fit->points, terms = s->neurons->terms;
    for (size_t term = 0; term < terms; term++)
        for (size_t k = 0; k < points; k++) {
            double* value = &vector[term * points + s->point_at[k]];
            *value = (double)(s->weights[nef_table_index(terms, k, term)] = (float)*value);
        }
    basin_share(basin_team(s->solver->config), SLICES, echo_slice, s);
    const double ridge = (double)points * pow(s->fit->deviation, 2);
    for (size_t term = 0; term < terms; term++)
        for (size_t k = 0; k < points; k++) {
            const size_t at = term * points + s->point_at[k];
            s->scratch[at] = ridge * vector[at];
            for (const Slice* slice = s->slices; slice < s->slices + SLICES; slice++)
                s->scratch[at] += slice->echoes[nef_table_index(terms, k, term)];
        }
}

static double dot(const Search* s, size_t term, const double* a, const double* b)
{
    double sum = 0;
    for (size_t k = term * s->fit->points; k < (term + 1) * s->fit->points; k++)
        sum += a[k] * b[k];
    return sum;
}

/* Picks each term's next direction. False if none needs one. */
static bool turn(Search* s, NefDirect* direct)
{
    memcpy(s->scratch, s->residual, s->size * sizeof(double));
    nef_direct_divide(direct, s->scratch);
    bool wanting = false;
    for (size_t term = 0; term < s->neurons->terms; term++) {
        const double size = dot(s, term, s->residual, s->scratch);
        const double kept = s->sizes[term] > 0 ? size / s->sizes[term] : 0;
        for (size_t k = term * s->fit->points; k < (term + 1) * s->fit->points; k++)
            s->direction[k] = s->scratch[k] + kept * s->direction[k];
        s->sizes[term] = size;
        const double least =
            dot(s, term, s->fit->targets, s->solution) + dot(s, term, s->residual, s->solution);
        wanting |= !(size <= TOLERANCE * least);
    }
    return wanting;
}

static void advance(Search* s)
{
    pass(s, s->direction);
    for (size_t term = 0; term < s->neurons->terms; term++) {
        const double curvature = dot(s, term, s->direction, s->scratch);
        const double step = curvature > 0 ? dot(s, term, s->direction, s->residual) / curvature : 0;
        for (size_t k = term * s->fit->points; k < (term + 1) * s->fit->points; k++) {
            s->solution[k] += step * s->direction[k];
            s->residual[k] -= step * s->scratch[k];
        }
    }
}

/* The targets of `direct` are the residual. */
static bool finish(Search* s, NefDirect* direct)
{
    pass(s, s->solution);
    for (size_t k = 0; k < s->size; k++)
        s->residual[k] = s->fit->targets[k] - s->scratch[k];
    if (!nef_direct_solve(direct))
        return false;
    for (size_t i = 0; i < s->sample.blocks; i++) {
        float* decoders = sampled_block(s, i).decoders;
        const float* mends = some_blocks(&s->sample, i, 1).decoders;
        for (size_t k = 0; k < (size_t)s->sample.terms * NEF_LANES; k++)
            decoders[k] += mends[k];
    }
    return true;
}

static NefOutcome search(Search* s, NefDirect* direct)
{
    for (int passes = 0; turn(s, direct); passes++) {
        if (!nef_solver_is_wanted(s->solver))
            return NEF_FAILED;
        if (passes == MOST_PASSES)
            return NEF_UNSUITED;
        advance(s);
    }
    return finish(s, direct) ? NEF_SOLVED : NEF_FAILED;
}

NefOutcome nef_solve_iteratively(const NefSolver* solver, const NefNeurons* neurons,
                                 const NefFit* fit)
{
    const size_t least = LEAST_SAMPLE * fit->points / NEF_LANES + 1;
    Search s = {.solver = solver, .neurons = neurons, .fit = fit, .sample = *neurons};
    s.sample.blocks = least + neurons->blocks / SAMPLE_EVERY;
    if (fit->points < LEAST_POINTS || neurons->blocks < 3 * least ||
        fit->deviation < NEF_LEAST_DEVIATION_TO_ROUND)
        return NEF_UNSUITED;
    NefOutcome outcome = NEF_FAILED;
    if (prepare(&s)) {
        NefFit rest = *fit;
        rest.targets = s.residual;
        NefDirect* direct = nef_direct_new(solver, &s.sample, &rest);
        outcome = direct ? search(&s, direct) : NEF_FAILED;
        nef_direct_free(direct);
    }
    while (s.owned_count)
        free(s.owned[--s.owned_count]);
    return outcome;
}
