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
#include "solve/direct.h"

#include "solve/gram.h"
#include "solve/order.h"

#include <stdlib.h>
#include <string.h>

enum {
    SLAB = NEF_GRAM_COLUMNS, /* neurons or points; a multiple of NEF_LANES */
    ALIGNMENT = NEF_LANES * sizeof(float),
};

struct NefDirect {
    const NefSolver* solver;
    NefBlas blas; /* opened as late as can be, since builds take turns with it */
    const NefNeurons* neurons;
    const NefFit* fit;
    size_t count; /* of neurons, with the padding */
    size_t order;
    uint32_t *neuron_at, *point_at; /* all that follows is in this order */
    float* encoders;
    double *targets, *gram, *right;
    NefGram* rounded; /* NULL if the rates are taken as they are */
    float* rates;
    double *wide, *decoders;
};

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

/* Small matrices are not worth waking a thread for. */
static const BasinTeam* team_of(const NefSolver* solver, size_t order)
{
    return order > 1024 ? basin_team(solver->config) : NULL;
}

static void sort_points(const NefDirect* p, const double* by_point, double* sorted)
{
    const size_t points = p->fit->points;
    for (size_t term = 0; term < p->neurons->terms; term++)
        for (size_t k = 0; k < points; k++)
            sorted[term * points + k] = by_point[term * points + p->point_at[k]];
}

static void put_in_order(const NefDirect* p)
{
    const size_t rows = 1 + p->neurons->dimensions;
    for (size_t i = 0; i < p->count; i++)
        for (size_t row = 0; row < rows; row++)
            p->encoders[nef_table_index(rows, i, row)] =
                p->neurons->encoders[nef_table_index(rows, p->neuron_at[i], row)];
    sort_points(p, p->fit->targets, p->targets);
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

static Slab fill_slab(const NefDirect* p, size_t first, size_t count, size_t point, size_t points)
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
static void add_square(const NefDirect* p, const Slab* slab)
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
    widen(p->rates, slab->count * slab->points, p->wide);
    p->blas.dsyrk(CblasColMajor, CblasLower, among_neurons ? CblasNoTrans : CblasTrans,
                  (int)p->order, (int)columns, 1, p->wide, (int)slab->count, 1, p->gram,
                  (int)p->order);
}

/* Adds the slab times its points' rows of `by_point` to `by_neuron`. Each has a column a term. */
static void add_product(const NefDirect* p, const Slab* slab, const double* by_point,
                        double* by_neuron)
{
    p->solver->kernel->weigh(&(NefWeighing){.count = slab->count,
                                            .points = slab->points,
                                            .terms = p->neurons->terms,
                                            .rates = p->rates,
                                            .factors = by_point + slab->point,
                                            .stride = p->fit->points,
                                            .unit = slab->unit,
                                            .sums = by_neuron});
}

static void store(const NefDirect* p, size_t first, size_t count, const double* decoders)
{
    const size_t terms = p->neurons->terms;
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < count; i++)
            p->neurons->decoders[nef_table_index(terms, p->neuron_at[first + i], term)] =
                (float)decoders[term * count + i];
}

static bool open_blas(NefDirect* p)
{
    return p->blas.library || nef_blas_open(&p->blas, p->solver->config, p->solver->error);
}

static bool form(NefDirect* p)
{
    const size_t points = p->fit->points;
    const bool among_neurons = p->order == p->count;
    for (size_t first = 0; first < (among_neurons ? points : p->count); first += SLAB) {
        if (!nef_solver_is_wanted(p->solver))
            return false;
        const Slab slab = among_neurons
                              ? fill_slab(p, 0, p->count, first, part_size(first, points, SLAB))
                              : fill_slab(p, first, part_size(first, p->count, SLAB), 0, points);
        add_square(p, &slab);
        if (among_neurons)
            add_product(p, &slab, p->targets, p->right);
    }
    for (size_t i = 0; i < p->order; i++)
        p->gram[i * p->order + i] += (double)points * pow(p->fit->deviation, 2);
    return true;
}

static void divide(const NefDirect* p)
{
    const int n = (int)p->order;
    p->blas.dpotrs("L", &n, &(int){(int)p->neurons->terms}, p->gram, &n, p->right, &n, &(int){0},
                   1);
}

void nef_direct_divide(NefDirect* p, double* by_point)
{
    const size_t points = p->fit->points;
    sort_points(p, by_point, p->right);
    divide(p);
    for (size_t term = 0; term < p->neurons->terms; term++)
        for (size_t k = 0; k < points; k++)
            by_point[term * points + p->point_at[k]] = p->right[term * points + k];
}

bool nef_direct_solve(NefDirect* p)
{
    if (p->order == p->count) {
        divide(p);
        store(p, 0, p->count, p->right);
        return true;
    }
    sort_points(p, p->fit->targets, p->right);
    divide(p);
    for (size_t first = 0; first < p->count; first += SLAB) {
        if (!nef_solver_is_wanted(p->solver))
            return false;
        const Slab slab = fill_slab(p, first, part_size(first, p->count, SLAB), 0, p->fit->points);
        memset(p->decoders, 0, slab.count * p->neurons->terms * sizeof(double));
        add_product(p, &slab, p->right, p->decoders);
        store(p, slab.first, slab.count, p->decoders);
    }
    return true;
}

/* Only the lower triangle and its edge are used. Writing them first takes one page fault, where
   adding to untouched memory takes two. */
static double* new_matrix(size_t order)
{
    double* matrix = malloc(order * order * sizeof(double));
    for (size_t column = 0; matrix && column < order; column++) {
        const size_t top = column - column % NEF_BAND;
        memset(matrix + column * order + top, 0, (order - top) * sizeof(double));
    }
    return matrix;
}

NefDirect* nef_direct_new(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit)
{
    const size_t count = neurons->blocks * NEF_LANES, terms = neurons->terms;
    const size_t order = count <= fit->points ? count : fit->points;
    const bool rounds = fit->deviation >= NEF_LEAST_DEVIATION_TO_ROUND;
    NefDirect* p = malloc(sizeof *p);
    if (p)
        *p = (NefDirect){
            .solver = solver,
            .neurons = neurons,
            .fit = fit,
            .count = count,
            .order = order,
            .neuron_at = nef_order_neurons(solver->kernel, neurons, fit),
            .point_at = nef_order_points(solver->kernel, neurons, fit),
            .encoders = aligned_alloc(ALIGNMENT, count * (1 + neurons->dimensions) * sizeof(float)),
            .targets = calloc(fit->points * terms, sizeof(double)),
            .gram = new_matrix(order),
            .right = calloc(order * terms, sizeof(double)),
            .rounded = rounds ? nef_gram_new(order, solver->kernel, team_of(solver, order)) : NULL,
            .rates = aligned_alloc(ALIGNMENT, order * SLAB * sizeof(float)),
            .wide = rounds ? NULL : malloc(order * SLAB * sizeof(double)),
            .decoders = calloc(SLAB * terms, sizeof(double)),
        };
    if (p && p->neuron_at && p->point_at && p->encoders && p->targets && p->gram && p->right &&
        (p->rounded || p->wide) && p->rates && p->decoders) {
        put_in_order(p);
        if ((rounds || open_blas(p)) && form(p) && open_blas(p) &&
            nef_cholesky(&p->blas, p->gram, order, solver->error))
            return p;
    } else {
        *solver->error = (BasinError){.message = "out of memory", .setting = "neurons"};
    }
    nef_direct_free(p);
    return NULL;
}

void nef_direct_free(NefDirect* p)
{
    if (!p)
        return;
    nef_blas_close(&p->blas);
    free(p->neuron_at);
    free(p->point_at);
    free(p->encoders);
    free(p->targets);
    free(p->gram);
    free(p->right);
    free(p->rounded);
    free(p->rates);
    free(p->wide);
    free(p->decoders);
    free(p);
}
