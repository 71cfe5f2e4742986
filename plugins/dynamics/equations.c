#include "equations.h"

bool equations_compile(Equations* self, Store* store)
{
    self->used = 0;
    for (uint32_t d = 0; d < self->states; d++)
        self->used |= self->formulas->nodes[self->slopes[d]].variables;
    for (uint32_t k = 0; k < self->delays; k++)
        self->used |= self->formulas->nodes[self->lags[k]].variables;
    self->driven = self->used >> self->states & variables_below(self->inputs);
    self->timed = self->used & variable_bit(equations_time(self));
    const uint32_t width = equations_width(self);
    return program_compile(&self->slope_program, store, self->formulas, width, self->slopes,
                           self->states) &&
           program_compile(&self->lag_program, store, self->formulas, width, self->lags,
                           self->delays);
}

bool equations_specialise(Equations* self, Store* store, const Equations* general,
                          const double* fixed, double timescale)
{
    Formulas* formulas = general->formulas;
    const uint32_t n = general->states;
    const Formula scale = formula_number(formulas, timescale);
    Formula values[MAX_VARIABLES];
    *self = *general;
    self->inputs = 0;
    for (uint32_t d = 0; d < n; d++)
        values[d] = formula_variable(formulas, d);
    for (uint32_t i = 0; i < general->inputs; i++) {
        if (isnan(fixed[i])) {
            self->names[n + self->inputs] = general->names[n + i];
            values[n + i] = formula_variable(formulas, n + self->inputs++);
        } else {
            values[n + i] = formula_number(formulas, fixed[i]);
        }
    }
    Formula* time = values + equations_time(general);
    for (uint32_t k = 0; k <= self->delays; k++)
        time[k] = formula_variable(formulas, equations_time(self) + k);
    *time = formula_multiply(formulas, scale, *time);

    for (uint32_t d = 0; d < n; d++)
        self->slopes[d] = formula_multiply(formulas, scale,
                                           formula_substitute(formulas, self->slopes[d], values));
    for (uint32_t k = 0; k < self->delays; k++)
        self->lags[k] =
            formula_divide(formulas, formula_substitute(formulas, self->lags[k], values), scale);
    return equations_compile(self, store);
}

void equations_hold_past(const Equations* self, double* values)
{
    for (uint32_t k = 0; k < self->delays; k++)
        values[equations_time(self) + 1 + k] = values[self->delayed[k]];
}

void equations_wrap(const Equations* self, double* values)
{
    for (uint32_t d = 0; d < self->states; d++)
        if (self->angles[d] && fabs(values[d]) > M_PI)
            values[d] = remainder(values[d], 2 * M_PI);
}
