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

static void sort_points(const NefDirect* direct, const double* by_point, double* sorted)
{
    const size_t points = direct->fit->points;
    for (size_t term = 0; term < direct->neurons->terms; term++)
        for (size_t k = 0; k < points; k++)
            sorted[term * points + k] = by_point[term * points + direct->point_at[k]];
}

static void put_in_order(const NefDirect* direct)
{
    const size_t rows = 1 + direct->neurons->dimensions;
    for (size_t i = 0; i < direct->count; i++)
        for (size_t row = 0; row < rows; row++)
            direct->encoders[nef_table_index(rows, i, row)] =
                direct->neurons->encoders[nef_table_index(rows, direct->neuron_at[i], row)];
    sort_points(direct, direct->fit->targets, direct->targets);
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

static Slab fill_slab(const NefDirect* direct, size_t first, size_t count, size_t point,
                      size_t points)
{
    NefNeurons some = *direct->neurons;
    some.blocks = count / NEF_LANES;
    some.encoders = direct->encoders + nef_table_index(1 + some.dimensions, first, 0);
    for (size_t k = 0; k < points; k++) {
        some.activity = direct->rates + k * count;
        direct->solver->kernel->rate(&some, direct->fit->x + (size_t)direct->point_at[point + k] *
                                                                 some.dimensions);
    }
    return (Slab){.first = first,
                  .count = count,
                  .point = point,
                  .points = points,
                  .unit = direct->rounded ? round_rates(direct->rates, count * points) : 1};
}

static void widen(const float* from, size_t count, double* to)
{
    for (size_t i = 0; i < count; i++)
        to[i] = (double)from[i];
}

/* With S the slab, adds S S' to `gram` if that is among the neurons, or else S'S. */
static void add_square(const NefDirect* direct, const Slab* slab)
{
    const bool among_neurons = direct->order == direct->count;
    const size_t columns = among_neurons ? slab->points : slab->count;
    if (direct->rounded) {
        const NefGramFactor factor = {.values = direct->rates,
                                      .columns = columns,
                                      .row_stride = among_neurons ? 1 : slab->count,
                                      .column_stride = among_neurons ? slab->count : 1};
        nef_gram_add(direct->rounded, &factor, slab->unit * slab->unit, direct->gram);
        return;
    }
    widen(direct->rates, slab->count * slab->points, direct->wide);
    direct->blas.dsyrk(CblasColMajor, CblasLower, among_neurons ? CblasNoTrans : CblasTrans,
                       (int)direct->order, (int)columns, 1, direct->wide, (int)slab->count, 1,
                       direct->gram, (int)direct->order);
}

/* Adds the slab times its points' rows of `by_point` to `by_neuron`. Each has a column a term. */
static void add_product(const NefDirect* direct, const Slab* slab, const double* by_point,
                        double* by_neuron)
{
    direct->solver->kernel->weigh(&(NefWeighing){.count = slab->count,
                                                 .points = slab->points,
                                                 .terms = direct->neurons->terms,
                                                 .rates = direct->rates,
                                                 .factors = by_point + slab->point,
                                                 .stride = direct->fit->points,
                                                 .unit = slab->unit,
                                                 .sums = by_neuron});
}

static void store(const NefDirect* direct, size_t first, size_t count, const double* decoders)
{
    const size_t terms = direct->neurons->terms;
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < count; i++)
            direct->neurons->decoders[nef_table_index(terms, direct->neuron_at[first + i], term)] =
                (float)decoders[term * count + i];
}

static bool open_blas(NefDirect* direct)
{
    return direct->blas.library ||
           nef_blas_open(&direct->blas, direct->solver->config, direct->solver->error);
}

static bool form(NefDirect* direct)
{
    const size_t points = direct->fit->points;
    const bool among_neurons = direct->order == direct->count;
    for (size_t first = 0; first < (among_neurons ? points : direct->count); first += SLAB) {
        if (!nef_solver_is_wanted(direct->solver))
            return false;
        const Slab slab =
            among_neurons
                ? fill_slab(direct, 0, direct->count, first, part_size(first, points, SLAB))
                : fill_slab(direct, first, part_size(first, direct->count, SLAB), 0, points);
        add_square(direct, &slab);
        if (among_neurons)
            add_product(direct, &slab, direct->targets, direct->right);
    }
    for (size_t i = 0; i < direct->order; i++)
        direct->gram[i * direct->order + i] += (double)points * pow(direct->fit->deviation, 2);
    return true;
}

static void divide(const NefDirect* direct)
{
    const int n = (int)direct->order;
    direct->blas.dpotrs("L", &n, &(int){(int)direct->neurons->terms}, direct->gram, &n,
                        direct->right, &n, &(int){0}, 1);
}

void nef_direct_divide(NefDirect* direct, double* by_point)
{
    const size_t points = direct->fit->points;
    sort_points(direct, by_point, direct->right);
    divide(direct);
    for (size_t term = 0; term < direct->neurons->terms; term++)
        for (size_t k = 0; k < points; k++)
            by_point[term * points + direct->point_at[k]] = direct->right[term * points + k];
}

bool nef_direct_solve(NefDirect* direct)
{
    if (direct->order == direct->count) {
        divide(direct);
        store(direct, 0, direct->count, direct->right);
        return true;
    }
    sort_points(direct, direct->fit->targets, direct->right);
    divide(direct);
    for (size_t first = 0; first < direct->count; first += SLAB) {
        if (!nef_solver_is_wanted(direct->solver))
            return false;
        const Slab slab =
            fill_slab(direct, first, part_size(first, direct->count, SLAB), 0, direct->fit->points);
        memset(direct->decoders, 0, slab.count * direct->neurons->terms * sizeof(double));
        add_product(direct, &slab, direct->right, direct->decoders);
        store(direct, slab.first, slab.count, direct->decoders);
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
    NefDirect* direct = malloc(sizeof *direct);
    if (direct)
        *direct = (NefDirect){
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
    if (direct && direct->neuron_at && direct->point_at && direct->encoders && direct->targets &&
        direct->gram && direct->right && (direct->rounded || direct->wide) && direct->rates &&
        direct->decoders) {
        put_in_order(direct);
        if ((rounds || open_blas(direct)) && form(direct) && open_blas(direct) &&
            nef_cholesky(&direct->blas, direct->gram, order, solver->error))
            return direct;
    } else {
        *solver->error = (BasinError){.message = "out of memory", .setting = "neurons"};
    }
    nef_direct_free(direct);
    return NULL;
}

void nef_direct_free(NefDirect* direct)
{
    if (!direct)
        return;
    nef_blas_close(&direct->blas);
    free(direct->neuron_at);
    free(direct->point_at);
    free(direct->encoders);
    free(direct->targets);
    free(direct->gram);
    free(direct->right);
    free(direct->rounded);
    free(direct->rates);
    free(direct->wide);
    free(direct->decoders);
    free(direct);
}
