/* With A the rates (neurons by points), F the targets and r = points * deviation^2, the decoders
 * are
 *
 *     D = (A A' + r I)^-1 A F = A (A'A + r I)^-1 F.
 *
 * Whichever of the two matrices is smaller gets formed and factored. A itself is never held whole:
 * it is computed a slab at a time. All matrices are column-major. */
#include "solve.h"

#include <cblas.h>
#include <lapacke.h>
#include <stdlib.h>
#include <string.h>

enum {
    SLAB = 256 /* neurons or points; a multiple of NEF_LANES */
};

typedef struct Problem {
    const NefKernel* kernel;
    const NefNeurons* neurons;
    const NefFit* fit;
    size_t count; /* of neurons, with the padding */
    size_t order;
    double *gram, *right, *slab;
} Problem;

static size_t slab_size(size_t first, size_t total)
{
    return total - first < SLAB ? total - first : SLAB;
}

/* The rates of `count` neurons from `first` on, at `points` points from `point` on. */
static void fill_slab(const Problem* p, size_t first, size_t count, size_t point, size_t points)
{
    NefNeurons some = *p->neurons;
    some.blocks = count / NEF_LANES;
    some.encoders += nef_table_index(1 + some.dimensions, first, 0);
    for (size_t k = 0; k < points; k++) {
        p->kernel->rate(&some, p->fit->x + (point + k) * some.dimensions);
        for (size_t i = 0; i < count; i++)
            p->slab[k * count + i] = (double)some.activity[i];
    }
}

static void store(const Problem* p, size_t first, size_t count, const double* decoders)
{
    const size_t terms = p->neurons->terms;
    for (size_t term = 0; term < terms; term++)
        for (size_t i = 0; i < count; i++)
            p->neurons->decoders[nef_table_index(terms, first + i, term)] =
                (float)decoders[term * count + i];
}

bool nef_cholesky(Nef* nef, double* matrix, size_t order)
{
    const int n = (int)order;
    const int info = LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, matrix, n);
    return info == 0 || nef_fail(nef, NULL, "the decoders have no solution (dpotrf gave %d)", info);
}

/* Replaces `right` by (gram + r I)^-1 right. */
static bool solve(Nef* nef, const Problem* p)
{
    const int n = (int)p->order;
    for (size_t i = 0; i < p->order; i++)
        p->gram[i * p->order + i] += (double)p->fit->points * pow(p->fit->deviation, 2);
    if (!nef_cholesky(nef, p->gram, p->order))
        return false;
    const int info = LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', n, (int)p->neurons->terms, p->gram,
                                         n, p->right, n);
    return info == 0 || nef_fail(nef, NULL, "the decoders have no solution (dpotrs gave %d)", info);
}

static bool solve_among_neurons(Nef* nef, const Problem* p)
{
    const int n = (int)p->count, terms = (int)p->neurons->terms;
    for (size_t point = 0; point < p->fit->points; point += SLAB) {
        const size_t points = slab_size(point, p->fit->points);
        fill_slab(p, 0, p->count, point, points);
        cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, n, (int)points, 1, p->slab, n, 1,
                    p->gram, n);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, terms, (int)points, 1, p->slab, n,
                    p->fit->targets + point, (int)p->fit->points, 1, p->right, n);
    }
    if (!solve(nef, p))
        return false;
    store(p, 0, p->count, p->right);
    return true;
}

static bool solve_among_points(Nef* nef, const Problem* p)
{
    const int m = (int)p->fit->points, terms = (int)p->neurons->terms;
    for (size_t first = 0; first < p->count; first += SLAB) {
        const size_t count = slab_size(first, p->count);
        fill_slab(p, first, count, 0, p->fit->points);
        cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, m, (int)count, 1, p->slab, (int)count, 1,
                    p->gram, m);
    }
    memcpy(p->right, p->fit->targets, p->order * p->neurons->terms * sizeof(double));
    if (!solve(nef, p))
        return false;
    double* decoders = p->gram; /* which is free now */
    for (size_t first = 0; first < p->count; first += SLAB) {
        const size_t count = slab_size(first, p->count);
        fill_slab(p, first, count, 0, p->fit->points);
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)count, terms, m, 1, p->slab,
                    (int)count, p->right, m, 0, decoders, (int)count);
        store(p, first, count, decoders);
    }
    return true;
}

bool nef_solve_decoders(Nef* nef, const NefNeurons* neurons, const NefFit* fit)
{
    const size_t count = neurons->blocks * NEF_LANES;
    const size_t order = count <= fit->points ? count : fit->points;
    const Problem p = {
        .kernel = nef->kernel,
        .neurons = neurons,
        .fit = fit,
        .count = count,
        .order = order,
        .gram = calloc(order * order + (size_t)SLAB * neurons->terms, sizeof(double)),
        .right = calloc(order * neurons->terms, sizeof(double)),
        .slab = calloc(order * SLAB, sizeof(double)),
    };
    bool ok = false;
    if (!p.gram || !p.right || !p.slab)
        nef_fail(nef, "neurons", "out of memory");
    else
        ok = order == count ? solve_among_neurons(nef, &p) : solve_among_points(nef, &p);
    free(p.gram);
    free(p.right);
    free(p.slab);
    return ok;
}
