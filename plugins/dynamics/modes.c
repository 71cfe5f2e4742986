#include "modes.h"

#include "solve/blas.h"
#include <string.h>

static bool slope_beside(const Equations* equations, const double* values, uint32_t state,
                         double nudge, double* slope)
{
    double moved[MAX_VALUES];
    memcpy(moved, values, equations_width(equations) * sizeof(double));
    moved[state] += nudge;
    for (uint32_t k = 0; k < equations->delays; k++)
        moved[equations_time(equations) + 1 + k] += equations->delayed[k] == state ? nudge : 0;
    return equations_slope(equations, moved, slope);
}

/* Column-major, by central differences. */
static bool jacobian(const Equations* equations, const double* values, double* matrix)
{
    const uint32_t n = equations->states;
    double above[MAX_STATES], below[MAX_STATES];
    for (uint32_t j = 0; j < n; j++) {
        const double nudge = 1e-6 * fabs(values[j]) + 1e-8;
        if (!slope_beside(equations, values, j, nudge, above) ||
            !slope_beside(equations, values, j, -nudge, below))
            return false;
        for (uint32_t i = 0; i < n; i++) {
            matrix[j * n + i] = (above[i] - below[i]) / (2 * nudge);
            if (!isfinite(matrix[j * n + i]))
                return false;
        }
    }
    return true;
}

Modes modes_at(const Equations* equations, const double* values)
{
    const int n = (int)equations->states;
    double matrix[MAX_STATES * MAX_STATES], re[MAX_STATES], im[MAX_STATES], work[8 * MAX_STATES];
    const int one = 1, room = (int)BASIN_COUNT(work);
    int info = -1;
    if (jacobian(equations, values, matrix))
        equations->blas->dgeev("N", "N", &n, matrix, &n, re, im, NULL, &one, NULL, &one, work,
                               &room, &info, 1, 1);
    if (info != 0)
        return (Modes){0};
    Modes modes = {.growth = -HUGE_VAL};
    for (int d = 0; d < n; d++) {
        const double modulus = hypot(re[d], im[d]);
        modes.fastest = fmax(modes.fastest, modulus);
        if (modulus > 1e-7 && (modes.slowest == 0 || modulus < modes.slowest))
            modes.slowest = modulus;
        modes.growth = fmax(modes.growth, re[d]);
    }
    return modes;
}
