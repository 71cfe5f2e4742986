#include "model.h"

#include <stdlib.h>
#include <string.h>

Model* model_read(const Description* description, const BasinConfig* config, BasinError* error)
{
    const BasinExprApi* expr = config->service(BASIN_SERVICE_EXPR);
    Model* self = expr ? calloc(1, sizeof *self) : NULL;
    if (!self) {
        store_fail(&(Store){.error = error}, NULL,
                   expr ? "out of memory" : "this host lends no expression compiler");
        return NULL;
    }
    Store* store = &self->store;
    store->error = error;
    self->users = 1;
    self->timescale = description->timescale;
    self->formulas = store_new(store, 1, sizeof *self->formulas);
    if (self->formulas)
        formulas_init(self->formulas, expr);
    if (self->formulas &&
        notation_read(&self->notation, store, self->formulas, description->equations->text,
                      description->inputs) &&
        inputs_find_ranges(self->ranges, &self->usual_range, store, &self->notation, config,
                           description->span))
        return self;
    model_release(self);
    return NULL;
}

static bool take_survey(Model* self, Survey* survey, const InputRange* ranges,
                        const BasinValue* start, const BasinValue* radius)
{
    const Equations* general = &self->notation.equations;
    const uint32_t n = general->states;
    double fixed[MAX_INPUTS], values[MAX_VALUES] = {0};
    memset(survey, 0, sizeof *survey);
    for (uint32_t i = 0, moving = 0; i < general->inputs; i++) {
        fixed[i] = input_moves(&ranges[i]) ? (double)NAN : ranges[i].rest;
        values[n + i] = ranges[i].rest;
        if (input_moves(&ranges[i])) {
            survey->start[n + moving] = ranges[i].rest;
            survey->ranges[moving++] = ranges[i];
        }
    }
    if (start->present && start->count != n)
        return store_fail(&self->store, "start",
                          "start needs one number for each state: %u, not %u", n, start->count);
    if (start->present)
        memcpy(survey->start, start->list, n * sizeof(double));
    else
        program_run(&self->notation.start, values, survey->start);
    survey->brief = self->brief;
    survey->has_start = start->present || self->notation.has_start;
    if (!equations_specialise(&survey->equations, &self->store, general, fixed, self->timescale))
        return false;
    survey->equations.blas = &self->blas;
    return survey_take(survey, &self->store, radius);
}

/* Equations without constants take their scale from the whole usual span, whatever part of it their
   inputs use. So a weaker input gives a weaker output, as it does in a filter. */
static bool takes_scale_from_span(const Model* self, InputRange* ranges)
{
    const Equations* general = &self->notation.equations;
    bool differs = false;
    for (uint32_t i = 0; i < general->inputs; i++) {
        const InputRange *own = &self->ranges[i], *usual = &self->usual_range;
        ranges[i] = *own;
        if (own->constant || own->low < usual->low || own->high > usual->high)
            return false;
        if (general->used & variable_bit(general->states + i)) {
            differs |= own->low != usual->low || own->high != usual->high;
            ranges[i] = *usual;
            ranges[i].adds = own->adds;
        }
    }
    return differs && !self->survey.given;
}

static bool choose_scale(Model* self, const Description* description)
{
    InputRange ranges[MAX_INPUTS];
    self->scale = self->survey.usual;
    if (!takes_scale_from_span(self, ranges))
        return true;
    Survey* wide = store_new(&self->store, 1, sizeof *wide);
    if (!wide)
        return false;
    BasinError* error = self->store.error;
    BasinError cause = {0};
    self->store.error = &cause;
    const bool surveyed = take_survey(self, wide, ranges, description->start, description->radius);
    self->store.error = error;
    if (surveyed && !wide->unstable &&
        memcmp(wide->equations.angles, self->survey.equations.angles,
               sizeof wide->equations.angles) == 0)
        self->scale = wide->usual;
    return surveyed || cause.setting || store_fail(&self->store, NULL, "%s", cause.message);
}

/* A flow is the same wherever the constants may go, and one that diverges is worth seeing too. */
bool model_survey(Model* self, const Description* description, const BasinConfig* config)
{
    for (InputRange* range = self->ranges;
         basin_is_inspected(config) && range < self->ranges + MAX_INPUTS; range++)
        if (range->constant)
            range->low = range->high = range->rest;
    self->brief = basin_is_inspected(config);
    for (uint32_t i = 0, moving = 0; i < self->notation.equations.inputs; i++)
        if (input_moves(&self->ranges[i]))
            self->ports[moving++] = i;
    if (take_survey(self, &self->survey, self->ranges, description->start, description->radius))
        return choose_scale(self, description);
    const BasinValue unit = {.present = true, .list = &(double){1}, .count = 1};
    if (!self->survey.diverges || !basin_is_inspected(config) ||
        !take_survey(self, &self->survey, self->ranges, description->start, &unit))
        return false;
    self->scale = self->survey.usual;
    return true;
}

bool model_is_alike(const Model* a, const Model* b)
{
    bool alike = true;
    for (uint32_t i = 0; alike && i < a->notation.equations.inputs; i++) {
        const InputRange *one = &a->ranges[i], *other = &b->ranges[i];
        alike = one->low == other->low && one->high == other->high && one->rest == other->rest &&
                one->fixed == other->fixed;
    }
    return alike;
}

Model* model_share(Model* self)
{
    self->users++;
    return self;
}

void model_release(Model* self)
{
    if (!self || --self->users)
        return;
    if (self->formulas)
        formulas_free(self->formulas);
    store_free(&self->store);
    free(self);
}
