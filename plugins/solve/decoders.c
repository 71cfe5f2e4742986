/* With A the rates (neurons by points), F the targets and r = points * deviation^2, the decoders
 * are
 *
 *     D = (A A' + r I)^-1 A F = A (A'A + r I)^-1 F.
 *
 * Whichever of the two matrices is smaller gets formed and factored. A itself is never held whole:
 * it is computed a slab at a time. All matrices are column-major.
 *
 * The rates are rounded to 12 bits, so that gram.h can form that matrix. This is noise of 3e-5
 * spikes a step, far below `deviation`. Rounding the products, as single precision does, would not
 * be harmless: the condition number reaches 1e10. For the same reason both A in the formula must be
 * rounded alike. */
#include "solve/decoders.h"

#include "solve/gram.h"
#include "solve/order.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLAB = NEF_GRAM_COLUMNS, /* neurons or points; a multiple of NEF_LANES */
    STRIP = 32,              /* points of a slab that are widened to double at a time */
    ALIGNMENT = NEF_LANES * sizeof(float),
};

/* Decoders that allow for less noise than this, in spikes a step, would feel the rounding. */
#define LEAST_DEVIATION_TO_ROUND 5e-4

typedef struct Problem {
    const NefSolver* solver;
    const NefBlas* blas;
    const NefNeurons* neurons;
    const NefFit* fit;
    size_t count; /* of neurons, with the padding */
    size_t order;
    uint32_t *neuron_at, *point_at; /* all that follows is in this order */
    float* encoders;
    double *targets, *gram, *right;
    NefGram* rounded; /* NULL if the rates are taken as they are */
    float* rates;
    double *strip, *decoders;
} Problem;

/* Part of A. Its values are in `rates`. */
typedef struct Slab {
    size_t first, count; /* of its neurons */
    size_t point, points;
    double unit; /* of the values, in spikes a step */
} Slab;

static size_t part_size(size_t first, size_t total, size_t most)
{
    return total - first < most ? total - first : most;
}

static void put_in_order(const Problem* p)
{
    const size_t rows = 1 + p->neurons->dimensions, points = p->fit->points;
    for (size_t i = 0; i < p->count; i++)
        for (size_t row = 0; row < rows; row++)
            p->encoders[nef_table_index(rows, i, row)] =
                p->neurons->encoders[nef_table_index(rows, p->neuron_at[i], row)];
    for (size_t term = 0; term < p->neurons->terms; term++)
        for (size_t k = 0; k < points; k++)
            p->targets[term * points + k] = p->fit->targets[term * points + p->point_at[k]];
}

/* Makes whole numbers of them, and gives their unit. */
static double round_rates(float* rates, size_t count)
{
    /* Floats that are not negative compare as their bits do, and that loop is vectorised. */
    int32_t top_bits = 0;
    for (size_t i = 0; i < count; i++) {
        int32_t bits;
        memcpy(&bits, &rates[i], sizeof bits);
        top_bits = bits > top_bits ? bits : top_bits;
    }
    if (!top_bits)
        return 0;
    float top;
    memcpy(&top, &top_bits, sizeof top);
    const float scale = NEF_GRAM_LARGEST / top;
    for (size_t i = 0; i < count; i++)
        rates[i] = (float)(int32_t)(rates[i] * scale + 0.5f);
    return 1 / (double)scale;
}

static Slab fill_slab(const Problem* p, size_t first, size_t count, size_t point, size_t points)
{
    NefNeurons some = *p->neurons;
    some.blocks = count / NEF_LANES;
    some.encoders = p->encoders + nef_table_index(1 + some.dimensions, first, 0);
    for (size_t k = 0; k < points; k++) {
        some.activity = p->rates + k * count;
        p->solver->kernel->rate(&some,
                                p->fit->x + (size_t)p->point_at[point + k] * some.dimensions);
    }
    return (Slab){.first = first,
                  .count = count,
                  .point = point,
                  .points = points,
                  .unit = p->rounded ? round_rates(p->rates, count * points) : 1};
}

static void widen(const float* from, size_t count, double* to)
{
    for (size_t i = 0; i < count; i++)
        to[i] = (double)from[i];
}

/* With S the slab, adds S S' to `gram` if that is among the neurons, or else S'S. */
static void add_square(const Problem* p, const Slab* slab)
{
    const bool among_neurons = p->order == p->count;
    const size_t columns = among_neurons ? slab->points : slab->count;
    if (p->rounded) {
        const NefGramFactor factor = {.values = p->rates,
                                      .columns = columns,
                                      .row_stride = among_neurons ? 1 : slab->count,
                                      .column_stride = among_neurons ? slab->count : 1};
        nef_gram_add(p->rounded, &factor, slab->unit * slab->unit, p->gram);
        return;
    }
    widen(p->rates, slab->count * slab->points, p->strip);
    p->blas->dsyrk(CblasColMajor, CblasLower, among_neurons ? CblasNoTrans : CblasTrans,
                   (int)p->order, (int)columns, 1, p->strip, (int)slab->count, 1, p->gram,
                   (int)p->order);
}

/* Adds the slab times its points' rows of `by_point` to `by_neuron`. Each has a column a term. */
static void add_product(const Problem* p, const Slab* slab, const double* by_point,
                        double* by_neuron)
{
    const int n = (int)slab->count;
    for (size_t k = 0; slab->unit > 0 && k < slab->points; k += STRIP) {
        const size_t points = part_size(k, slab->points, STRIP);
        widen(p->rates + k * slab->count, points * slab->count, p->strip);
        p->blas->dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, (int)p->neurons->terms,
                       (int)points, slab->unit, p->strip, n, by_point + slab->point + k,
                       (int)p->fit->points, 1, by_neuron, n);
    }
}

static void store(const Problem* p, size_t first, size_t count, const double* decoders)
{
    const size_t terms = p->neurons->terms;
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < count; i++)
            p->neurons->decoders[nef_table_index(terms, p->neuron_at[first + i], term)] =
                (float)decoders[term * count + i];
}

static bool has_succeeded(const char* routine, int info, BasinError* error)
{
    if (info != 0) {
        *error = (BasinError){0};
        snprintf(error->message, sizeof error->message,
                 "the decoders have no solution (%s gave %d)", routine, info);
    }
    return info == 0;
}

bool nef_cholesky(const NefBlas* blas, double* matrix, size_t order, BasinError* error)
{
    const int n = (int)order;
    int info = 0;
    blas->dpotrf("L", &n, matrix, &n, &info, 1);
    return has_succeeded("dpotrf", info, error);
}

bool nef_solve_positive(const NefBlas* blas, double* matrix, size_t order, double* right,
                        size_t columns, BasinError* error)
{
    if (!nef_cholesky(blas, matrix, order, error))
        return false;
    const int n = (int)order;
    int info = 0;
    blas->dpotrs("L", &n, &(int){(int)columns}, matrix, &n, right, &n, &info, 1);
    return has_succeeded("dpotrs", info, error);
}

/* Replaces `right` by (gram + r I)^-1 right. */
static bool solve(const Problem* p)
{
    for (size_t i = 0; i < p->order; i++)
        p->gram[i * p->order + i] += (double)p->fit->points * pow(p->fit->deviation, 2);
    return nef_solve_positive(p->blas, p->gram, p->order, p->right, p->neurons->terms,
                              p->solver->error);
}

static bool solve_among_neurons(const Problem* p)
{
    for (size_t point = 0; point < p->fit->points; point += SLAB) {
        const Slab slab = fill_slab(p, 0, p->count, point, part_size(point, p->fit->points, SLAB));
        add_square(p, &slab);
        add_product(p, &slab, p->targets, p->right);
    }
    if (!solve(p))
        return false;
    store(p, 0, p->count, p->right);
    return true;
}

bool nef_solver_is_wanted(const NefSolver* solver)
{
    if (!solver->config || !basin_is_abandoned(solver->config))
        return true;
    *solver->error = (BasinError){.message = "the build was abandoned"};
    return false;
}

static bool solve_among_points(const Problem* p)
{
    const size_t points = p->fit->points, terms = p->neurons->terms;
    for (size_t first = 0; first < p->count; first += SLAB) {
        if (!nef_solver_is_wanted(p->solver))
            return false;
        const Slab slab = fill_slab(p, first, part_size(first, p->count, SLAB), 0, points);
        add_square(p, &slab);
    }
    memcpy(p->right, p->targets, points * terms * sizeof(double));
    if (!solve(p))
        return false;
    for (size_t first = 0; first < p->count; first += SLAB) {
        if (!nef_solver_is_wanted(p->solver))
            return false;
        const Slab slab = fill_slab(p, first, part_size(first, p->count, SLAB), 0, points);
        memset(p->decoders, 0, slab.count * terms * sizeof(double));
        add_product(p, &slab, p->right, p->decoders);
        store(p, slab.first, slab.count, p->decoders);
    }
    return true;
}

bool nef_solve_decoders(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit)
{
    const size_t count = neurons->blocks * NEF_LANES, terms = neurons->terms;
    const size_t order = count <= fit->points ? count : fit->points;
    const bool rounds = fit->deviation >= LEAST_DEVIATION_TO_ROUND;
    NefBlas blas = {0};
    const Problem p = {
        .solver = solver,
        .blas = &blas,
        .neurons = neurons,
        .fit = fit,
        .count = count,
        .order = order,
        .neuron_at = nef_order_neurons(solver->kernel, neurons, fit),
        .point_at = nef_order_points(solver->kernel, neurons, fit),
        .encoders = aligned_alloc(ALIGNMENT, count * (1 + neurons->dimensions) * sizeof(float)),
        .targets = calloc(fit->points * terms, sizeof(double)),
        .gram = calloc(order * order, sizeof(double)),
        .right = calloc(order * terms, sizeof(double)),
        .rounded = rounds ? nef_gram_new(order, solver->kernel) : NULL,
        .rates = aligned_alloc(ALIGNMENT, order * SLAB * sizeof(float)),
        .strip = malloc(order * SLAB * sizeof(double)),
        .decoders = calloc(SLAB * terms, sizeof(double)),
    };
    bool ok = p.neuron_at && p.point_at && p.encoders && p.targets && p.gram && p.right &&
              (p.rounded || !rounds) && p.rates && p.strip && p.decoders;
    if (ok) {
        put_in_order(&p);
        ok = nef_blas_open(&blas, solver->error) &&
             (order == count ? solve_among_neurons(&p) : solve_among_points(&p));
    } else {
        *solver->error = (BasinError){.message = "out of memory", .setting = "neurons"};
    }
    nef_blas_close(&blas);
    free(p.neuron_at);
    free(p.point_at);
    free(p.encoders);
    free(p.targets);
    free(p.gram);
    free(p.right);
    free(p.rounded);
    free(p.rates);
    free(p.strip);
    free(p.decoders);
    return ok;
}
