#include "analysis/pca.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { SLAB = 256 }; /* observations at a time */

static void fill_covariance(Samples samples, const Pca* pca, double* slab)
{
    const size_t n = samples.variables;
    for (size_t row = 0; row < samples.count; row++)
        for (size_t i = 0; i < n; i++)
            pca->mean[i] += (double)samples.values[row * n + i];
    for (size_t i = 0; i < n; i++)
        pca->mean[i] /= (double)samples.count;
    for (size_t first = 0; first < samples.count; first += SLAB) {
        const size_t rows = samples.count - first < SLAB ? samples.count - first : SLAB;
        for (size_t k = 0; k < rows * n; k++)
            slab[k] = (double)samples.values[first * n + k] - pca->mean[k % n];
        cblas_dsyrk(CblasRowMajor, CblasLower, CblasTrans, (int)n, (int)rows,
                    1 / ((double)samples.count - 1), slab, (int)n, 1, pca->covariance, (int)n);
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            pca->covariance[j * n + i] = pca->covariance[i * n + j];
}

bool pca_measure(Arena* arena, Samples samples, Pca* pca, Error* error)
{
    const size_t n = samples.variables;
    if (samples.count < 2)
        return FAIL(error, "principal components need at least two observations");
    *pca = (Pca){ARENA_NEW(arena, double, n), arena_array(arena, n * n, sizeof(double)),
                 ARENA_NEW(arena, double, n), arena_array(arena, n * n, sizeof(double))};
    double* slab = arena_array(arena, n, SLAB * sizeof(double));
    if (!pca->mean || !pca->covariance || !pca->explained || !pca->components || !slab)
        return FAIL_MEMORY(error);
    fill_covariance(samples, pca, slab);

    /* LAPACK sorts upward, so it is given the negative. */
    double total = 0;
    for (size_t k = 0; k < n * n; k++)
        pca->components[k] = -pca->covariance[k];
    for (size_t i = 0; i < n; i++)
        total += pca->covariance[i * n + i];
    if (!(total > 0))
        return FAIL(error, "nothing varies, so there are no principal components");
    const int info =
        LAPACKE_dsyevd(LAPACK_COL_MAJOR, 'V', 'L', (int)n, pca->components, (int)n, pca->explained);
    if (info != 0)
        return FAIL(error, "the covariance has no eigenvectors (dsyevd gave %d)", info);
    for (size_t k = 0; k < n; k++) {
        double* component = pca->components + k * n;
        pca->explained[k] = fmax(0, -pca->explained[k] / total);
        cblas_dscal((int)n, copysign(1, component[cblas_idamax((int)n, component, 1)]), component,
                    1);
    }
    return true;
}

double pca_project(const Pca* pca, Samples samples, size_t observation, uint32_t component)
{
    const size_t n = samples.variables;
    double sum = 0;
    for (size_t i = 0; component < n && i < n; i++)
        sum += ((double)samples.values[observation * n + i] - pca->mean[i]) *
               pca->components[component * n + i];
    return sum;
}
