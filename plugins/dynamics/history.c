#include "history.h"

#include <string.h>

enum { ROWS = 8192 };

static size_t offset_of(const Equations* equations, uint64_t index)
{
    return (size_t)(index % ROWS) * (1 + equations->delays);
}

size_t history_size(const Equations* equations)
{
    return sizeof(History) +
           sizeof(double) * (equations->delays ? ROWS : 0) * (1 + equations->delays);
}

void history_begin(History* self, const Equations* equations, const double* values)
{
    self->count = 0;
    history_add(self, equations, values);
}

/* Rows are kept far enough apart that they reach back beyond the longest delay. */
void history_add(History* self, const Equations* equations, const double* values)
{
    const double now_s = values[equations_time(equations)];
    if (!equations->delays ||
        (self->count && now_s - self->rows[offset_of(equations, self->count - 1)] <
                            1.25 * equations->longest_lag_s / ROWS))
        return;
    double* row = self->rows + offset_of(equations, self->count++);
    row[0] = now_s;
    for (uint32_t k = 0; k < equations->delays; k++)
        row[1 + k] = values[equations->delayed[k]];
}

static double recall(const History* self, const Equations* equations, const double* values,
                     uint32_t k, double then_s)
{
    uint64_t before = self->count > ROWS ? self->count - ROWS : 0, after = self->count;
    while (after - before > 1) {
        const uint64_t middle = before + (after - before) / 2;
        *(self->rows[offset_of(equations, middle)] <= then_s ? &before : &after) = middle;
    }
    const double *from = self->rows + offset_of(equations, before),
                 *to = self->rows + offset_of(equations, after);
    const uint32_t state = equations->delayed[k];
    const double to_s = after < self->count ? to[0] : values[equations_time(equations)];
    const double change = (after < self->count ? to[1 + k] : values[state]) - from[1 + k];
    const double share = then_s > from[0] ? fmin(1, (then_s - from[0]) / (to_s - from[0])) : 0;
    return from[1 + k] + share * (equations->angles[state] ? remainder(change, 2 * M_PI) : change);
}

void history_recall(const History* self, const Equations* equations, double* values)
{
    if (!equations->delays)
        return;
    double lags_s[MAX_DELAYS];
    program_run(&equations->lag_program, values, lags_s);
    double* time = values + equations_time(equations);
    for (uint32_t k = 0; k < equations->delays; k++)
        time[1 + k] = recall(self, equations, values, k, *time - lags_s[k]);
}

bool history_step(const History* self, const Equations* equations, double* values, double dt_s)
{
    static const double ahead[] = {0.5, 0.5, 1}, weight[] = {1, 2, 2, 1};
    const uint32_t n = equations->states, time = equations_time(equations);
    double trial[MAX_VALUES], slope[MAX_STATES], sum[MAX_STATES] = {0};
    memcpy(trial, values, equations_width(equations) * sizeof(double));
    for (int stage = 0; stage < 4; stage++) {
        equations_slope(equations, trial, slope);
        for (uint32_t d = 0; d < n; d++)
            sum[d] += weight[stage] * slope[d];
        if (stage == 3)
            break;
        for (uint32_t d = 0; d < n; d++)
            trial[d] = values[d] + ahead[stage] * dt_s * slope[d];
        trial[time] = values[time] + ahead[stage] * dt_s;
        history_recall(self, equations, trial);
    }
    bool finite = true;
    for (uint32_t d = 0; d < n; d++) {
        values[d] += dt_s / 6 * sum[d];
        finite &= isfinite(values[d]) != 0;
    }
    values[time] += dt_s;
    history_recall(self, equations, values);
    return finite;
}
