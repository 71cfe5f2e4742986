#include "solve/decoders.h"

#include "solve/direct.h"
#include "solve/iterative.h"

#include <stdio.h>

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

bool nef_solver_is_wanted(const NefSolver* solver)
{
    if (!solver->config || !basin_is_abandoned(solver->config))
        return true;
    *solver->error = (BasinError){.message = "the build was abandoned"};
    return false;
}

bool nef_solve_decoders(const NefSolver* solver, const NefNeurons* neurons, const NefFit* fit)
{
    const NefOutcome outcome = nef_solve_iteratively(solver, neurons, fit);
    if (outcome != NEF_UNSUITED)
        return outcome == NEF_SOLVED;
    NefDirect* direct = nef_direct_new(solver, neurons, fit);
    const bool ok = direct && nef_direct_solve(direct);
    nef_direct_free(direct);
    return ok;
}
