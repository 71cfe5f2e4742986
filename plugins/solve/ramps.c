/* The normal equations, in double precision throughout: these decoders are meant to be a hundred
 * times as exact as those of decoders.c, and their populations are small. */
#include "solve/ramps.h"

#include <stdlib.h>

enum { SLAB = 128 /* points at a time */ };

typedef struct Problem {
    const NefSolver* solver;
    const NefBlas* blas;
    const NefNeurons* neurons;
    const NefFit* fit;
    const double* weights;
    size_t count, order; /* of the neurons; and with the constant and x */
    double *gram, *right, *slab, *targets;
} Problem;

static void add_points(const Problem* p, size_t first, size_t points)
{
    const size_t dimensions = p->neurons->dimensions, terms = p->neurons->terms;
    for (size_t k = 0; k < points; k++) {
        const float* x = p->fit->x + (first + k) * dimensions;
        const double weight = p->weights[first + k];
        double* column = p->slab + k * p->order;
        p->solver->kernel->rectify(p->neurons, x, NULL, NULL);
        for (size_t i = 0; i < p->count; i++)
            column[i] = weight * (double)p->neurons->activity[i];
        column[p->count] = weight;
        for (size_t d = 0; d < dimensions; d++)
            column[p->count + 1 + d] = weight * (double)x[d];
        for (size_t term = 0; term < terms; term++)
            p->targets[term * SLAB + k] =
                weight * p->fit->targets[term * p->fit->points + first + k];
    }
    const int n = (int)p->order;
    p->blas->dsyrk(CblasColMajor, CblasLower, CblasNoTrans, n, (int)points, 1, p->slab, n, 1,
                   p->gram, n);
    p->blas->dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, (int)terms, (int)points, 1,
                   p->slab, n, p->targets, SLAB, 1, p->right, n);
}

static bool solve(const Problem* p, double* affine)
{
    const size_t points = p->fit->points, terms = p->neurons->terms;
    for (size_t first = 0; first < points; first += SLAB) {
        if (!nef_solver_is_wanted(p->solver))
            return false;
        add_points(p, first, points - first < SLAB ? points - first : SLAB);
    }
    const double ridge = (double)points * pow(p->fit->deviation, 2);
    for (size_t i = 0; i < p->order; i++) /* x itself may keep to a plane */
        p->gram[i * p->order + i] += i < p->count ? ridge : ridge / 100;
    if (!nef_solve_positive(p->blas, p->gram, p->order, p->right, terms, p->solver->error))
        return false;
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < p->order; i++) {
            const double value = p->right[term * p->order + i];
            if (i < p->count)
                p->neurons->decoders[nef_table_index(terms, i, term)] = (float)value;
            else
                *affine++ = value;
        }
    return true;
}

bool nef_solve_ramps(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit,
                     const double* weights, double* affine)
{
    const size_t count = neurons->blocks * NEF_LANES, order = count + 1 + neurons->dimensions;
    NefBlas blas = {0};
    const Problem p = {
        .solver = solver,
        .blas = &blas,
        .neurons = neurons,
        .fit = fit,
        .weights = weights,
        .count = count,
        .order = order,
        .gram = calloc(order * order, sizeof(double)),
        .right = calloc(order * neurons->terms, sizeof(double)),
        .slab = calloc(order * SLAB, sizeof(double)),
        .targets = calloc((size_t)SLAB * neurons->terms, sizeof(double)),
    };
    bool ok = p.gram && p.right && p.slab && p.targets;
    if (ok)
        ok = nef_blas_open(&blas, solver->config, solver->error) && solve(&p, affine);
    else
        *solver->error = (BasinError){.message = "out of memory", .setting = "neurons"};
    nef_blas_close(&blas);
    free(p.gram);
    free(p.right);
    free(p.slab);
    free(p.targets);
    return ok;
}
