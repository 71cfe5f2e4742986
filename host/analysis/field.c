#include "analysis/field.h"

#include <math.h>
#include <string.h>

bool field_measure(Field* field, Error* error)
{
    field->states = field->flow->dimensions;
    if (!field->states || field->states > FIELD_MAX_STATES)
        return FAIL(error, "the flow has %zu states; it must have from 1 to %d", field->states,
                    FIELD_MAX_STATES);
    if (!field->flow->bounds || !field->flow->slope)
        return FAIL(error, "the flow lacks its bounds or its slope");
    double high[FIELD_MAX_STATES] = {0};
    field->flow->bounds(field->instance, field->inputs, field->low, high);
    for (size_t i = 0; i < field->states; i++) {
        field->width[i] = high[i] - field->low[i];
        if (!isfinite(field->width[i]) || field->width[i] < 0)
            return FAIL(error, "the flow gives state %zu the bounds %g to %g", i + 1, field->low[i],
                        high[i]);
        if (field->width[i] < 1e-12) {
            field->low[i] -= 1;
            field->width[i] = 2;
        }
    }
    return true;
}

void field_slope(const Field* field, const double* x, double* slope)
{
    const BasinFlow* flow = field->flow;
    (field->neural ? flow->neural_slope : flow->slope)(field->instance, field->inputs, x, slope);
}

const char* field_caveat(const Field* field)
{
    return field->flow->struct_size > offsetof(BasinFlow, caveat) ? field->flow->caveat : NULL;
}

double field_period(const Field* field, size_t state)
{
    const BasinFlow* flow = field->flow;
    return flow->struct_size > offsetof(BasinFlow, periods) && flow->periods ? flow->periods[state]
                                                                             : 0;
}

/* Half a turn is given as the upper one, on whichever side rounding has put it. */
void field_wrap(const Field* field, double* x)
{
    for (size_t i = 0; i < field->states; i++) {
        const double period = field_period(field, i);
        if (period > 0)
            x[i] -= period * ceil(x[i] / period - 0.5 - 1e-9);
    }
}

double field_distance(const Field* field, const double* a, const double* b)
{
    double most = 0;
    for (size_t i = 0; i < field->states; i++) {
        const double period = field_period(field, i);
        const double share =
            fabs(period > 0 ? remainder(a[i] - b[i], period) : a[i] - b[i]) / field->width[i];
        most = isnan(share) ? HUGE_VAL : fmax(most, share);
    }
    return most;
}

/* Each state turns by the root of another number that is not a square. Point 0 is the centre. */
void field_sample(const Field* field, size_t index, double reach, double* x)
{
    for (size_t i = 0; i < field->states; i++) {
        const double turn = sqrt((double)(4 * i + 2 + i % 2)) * (double)(i + 1);
        x[i] = field->low[i] +
               field->width[i] * (0.5 + reach * (fmod(0.5 + (double)index * turn, 1) - 0.5));
    }
}

/* Heun's method, with its distance from Euler's as the error. */
bool field_advance(const Field* field, double* x, double* dt)
{
    double first[FIELD_MAX_STATES], second[FIELD_MAX_STATES];
    double euler[FIELD_MAX_STATES], heun[FIELD_MAX_STATES];
    field_slope(field, x, first);
    *dt = *dt > 0 ? fmin(*dt * 1.3, 1e9) : 1;
    for (int tries = 0; tries < 50; tries++) {
        *dt /= tries ? 2 : 1;
        for (size_t i = 0; i < field->states; i++)
            euler[i] = x[i] + *dt * first[i];
        if (field_distance(field, x, euler) > 0.02)
            continue;
        field_slope(field, euler, second);
        for (size_t i = 0; i < field->states; i++)
            heun[i] = x[i] + *dt * (first[i] + second[i]) / 2;
        if (field_distance(field, euler, heun) < 3e-4) {
            memcpy(x, heun, field->states * sizeof *x);
            return true;
        }
    }
    return false;
}
