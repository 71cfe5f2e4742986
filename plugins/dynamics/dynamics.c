/* Any system x' = f(x, u) that the user types, as one recurrent population.
 *
 * The population decodes x and f(x), and its synapse is fed tau f(x) + x. An input that only adds,
 * as g(u), reaches the synapse as tau g(u); one that multiplies is encoded beside x.
 *
 *     equations.c   the text, compiled
 *     survey.c      where the ideal system goes, and how fast; orbit.c has its tools
 *     fit.c         encoders, evaluation points and what is decoded; corrections.c adds to that */
#include "fit.h"

#include <string.h>

#define IDEAL_BOUND 10 /* in radii, where the user gave them */

/* The default of `tau`, with `radius` and without. A long synapse forgives errors in decoding x. */
#define LECTURE_TAU_S 0.1
#define LONG_TAU_S 2.0

enum { EQUATIONS, INPUTS, SPAN, START, RADIUS, TAU = RADIUS + 4 }; /* in `settings` */
enum { HOME, APPROACH, STAGES };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "equations", .type = BASIN_TEXT, .fallback = "x' = y; y' = (1 - x^2)*y - x + u",
     .help = "up to 16, with ; or a new line between; each state is an output"},
    {.name = "inputs", .type = BASIN_TEXT, .help = "the names of the inputs; by default u"},
    {.name = "span", .type = BASIN_LIST, .min = -1e12, .max = 1e12, .fallback = "-1,1",
     .help = "the lowest and the highest value to expect of the inputs"},
    {.name = "start", .type = BASIN_LIST, .min = -1e12, .max = 1e12,
     .help = "the first value of each state; "
             "by default 0, or about 0.5 if nothing would happen there"},
    [RADIUS] = {.name = "radius", .type = BASIN_LIST, .min = -1e12, .max = 1e12,
                .help = "how far from 0 each state goes; by default found by running the "
                        "equations. tau defaults to 0.1 with it, else 2"},
    NEF_SETTINGS(NULL, "size of the population; "
                       "by default 600 for each value that it holds, up to 3000", NULL),
};

static const BasinPort inputs[] = {NEF_INPUT_SPEED};

static const BasinPort an_input =  {.help = "an input of the equations"};
static const BasinPort an_output = {.help = "a state of the equations"};
/* clang-format on */

/* Where the state has been since an input was last outside its span. */
typedef struct Overload {
    bool recent;
    double outside_rad, inside_rad; /* time, at the system's own rate */
} Overload;

typedef struct Dynamics {
    BasinPort outputs[MAX_STATES], inputs[MAX_INPUTS + 1];
    Equations equations;
    Survey survey;
    Form form;
    bool ideal, staggered;
    const Region* region[STAGES];
    NefPopulation* population[STAGES]; /* none if ideal; no APPROACH unless it starts far off */
    int* stage;                        /* which of them holds the state now */
    double* x;                         /* the state in model units */
    Overload* overload;
} Dynamics;

/* In radii. Neurons are saturated before this, so a state that a huge input drove any further would
   only take longer to come back. Staggered neurons follow much further than LIF neurons. */
#define LIF_BOUND 10.0
#define STAGGERED_BOUND 4096.0
#define OUTSIDE 1.1
#define LOST 2.0

/* At the system's own rate: two of its cycles, or a dozen time constants. */
#define PATIENCE_RAD (4 * NEF_PI)

static double within(double value, double bound)
{
    return value > bound ? bound : value < -bound ? -bound : value;
}

/* Adds what the inputs that only add do to ds/dt. That is the same at any state. */
static void feed_in(const Dynamics* self, const Region* region, const double* in, double* slope)
{
    const Equations* equations = &self->equations;
    const uint32_t n = equations->states;
    double values[MAX_VALUES], with[MAX_STATES], without[MAX_STATES];
    memcpy(values, self->survey.start, n * sizeof(double));
    memcpy(values + n, in, equations->inputs * sizeof(double));
    equations_slope(equations, values, with);
    for (uint32_t i = 0; i < equations->inputs; i++)
        if (!self->form.multiplies[i])
            values[n + i] = self->survey.start[n + i];
    equations_slope(equations, values, without);
    for (uint32_t d = 0; d < n; d++)
        if (isfinite(with[d] - without[d]))
            slope[d] += (with[d] - without[d]) / region->radius[d];
}

/* Outside the region the decoders were fitted to nothing. Their error there can balance the
   equations, the more easily the shorter the synapse, and hold the state for good. Inputs within
   their span never take it as far as LOST, and after an overload it has only so long to return. */
static bool is_lost(const Dynamics* self, const NefStep* step, const double* s)
{
    if (self->staggered || self->survey.given)
        return false;
    for (uint32_t i = 0; i < self->equations.inputs; i++)
        if (!(step->in[i] >= self->survey.low && step->in[i] <= self->survey.high)) {
            *self->overload = (Overload){.recent = true};
            return false;
        }
    double farthest = 0;
    for (uint32_t d = 0; d < self->equations.states; d++)
        farthest = fabs(s[d]) > farthest ? fabs(s[d]) : farthest;
    Overload* overload = self->overload;
    if (overload->recent)
        *(farthest > OUTSIDE ? &overload->outside_rad : &overload->inside_rad) +=
            step->dt_s * self->survey.rate;
    const bool lost = farthest > LOST || overload->outside_rad > PATIENCE_RAD;
    if (lost || overload->inside_rad > 4 * PATIENCE_RAD)
        *overload = (Overload){0};
    return lost;
}

static void step_neurons(const Dynamics* self, const NefStep* step)
{
    const Survey* survey = &self->survey;
    const Region* region = self->region[*self->stage];
    NefPopulation* population = self->population[*self->stage];
    const uint32_t n = self->equations.states;
    double *s = nef_x(population), slope[MAX_STATES];
    for (uint32_t i = 0, d = n; i < self->equations.inputs; i++)
        if (self->form.multiplies[i])
            s[d++] = 2 * (step->in[i] - survey->low) / (survey->high - survey->low) - 1;

    const double* terms = nef_fire(population);
    for (uint32_t i = 0; i < n; i++) {
        slope[i] = self->staggered ? self->form.constant[i] : terms[n + i];
        for (uint32_t j = 0; self->staggered && j < n; j++)
            slope[i] += self->form.matrix[i][j] * terms[j];
    }
    if (self->equations.driven)
        feed_in(self, region, step->in, slope);
    const double bound = self->staggered ? STAGGERED_BOUND : LIF_BOUND;
    for (uint32_t d = 0; d < n; d++)
        slope[d] = within(slope[d], bound / step->dt_s);
    nef_flow(population, slope, step->dt_s);
    const bool lost = is_lost(self, step, s);
    for (uint32_t d = 0; d < n; d++) {
        s[d] = lost ? region_place(region, d, survey->start[d]) : within(s[d], bound);
        self->x[d] = region_value(region, d, s[d]);
    }
}

static void step_ideal(const Dynamics* self, const NefStep* step)
{
    const uint32_t n = self->equations.states;
    double values[MAX_VALUES];
    memcpy(values, self->x, n * sizeof(double));
    memcpy(values + n, step->in, self->equations.inputs * sizeof(double));
    if (!equations_advance(&self->equations, values, step->dt_s)) {
        /* Near home the equations are undefined for now. Far off they overflow, and always will. */
        for (uint32_t d = 0; d < n; d++)
            if (fabs(region_place(self->region[*self->stage], d, self->x[d])) > STAGGERED_BOUND)
                memcpy(self->x, self->survey.start, n * sizeof(double));
        return;
    }
    for (uint32_t d = 0; d < n; d++) {
        const double bound = self->survey.given ? IDEAL_BOUND * self->survey.home.radius[d] : 1e30;
        self->x[d] = fmin(bound, fmax(-bound, values[d]));
    }
}

/* One population cannot both reach a far start and resolve the attractor. So a second one carries
   the state while it is outside the range of the first. */
static void hand_over(const Dynamics* self)
{
    const Region* home = self->region[HOME];
    double farthest = 0;
    for (uint32_t d = 0; d < self->equations.states; d++)
        farthest = fmax(farthest, fabs(region_place(home, d, self->x[d])));
    *self->stage =
        self->region[APPROACH] && farthest > (*self->stage == HOME ? 1.3 : 0.9) ? APPROACH : HOME;
    const Region* region = self->region[*self->stage];
    for (uint32_t d = 0; !self->ideal && d < self->equations.states; d++)
        nef_x(self->population[*self->stage])[d] = region_place(region, d, self->x[d]);
}

static void step(void* instance, const NefStep* step)
{
    const Dynamics* self = instance;
    (self->ideal ? step_ideal : step_neurons)(self, step);
    if (self->region[APPROACH])
        hand_over(self);
}

static double pace(const void* instance, const double* in)
{
    (void)in;
    const Dynamics* self = instance;
    const double wanted = self->region[*self->stage]->pace;
    /* Only LIF neurons gain from a slow clock, and it makes inputs late. */
    return self->ideal || (self->staggered && self->equations.driven) ? fmax(1, wanted) : wanted;
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const Dynamics* self = instance;
    memcpy(out, self->x, self->equations.states * sizeof(double));
}

static void make_ports(Nef* nef, Dynamics* self)
{
    const Equations* equations = &self->equations;
    const uint32_t n = equations->states;
    for (uint32_t i = 0; i < equations->inputs; i++) {
        self->inputs[i] = an_input;
        self->inputs[i].name = equations->names[n + i];
        self->inputs[i].fallback = self->survey.start[n + i];
    }
    self->inputs[equations->inputs] = inputs[0];
    for (uint32_t d = 0; d < n; d++) {
        BasinPort* port = &self->outputs[d];
        *port = an_output;
        port->name = equations->names[d];
        port->min = self->survey.usual.low[d];
        port->max = self->survey.usual.high[d];
        port->scale = 2 / (port->max - port->min);
        port->offset = (port->min + port->max) / 2;
    }
    nef_set_ports(nef, (BasinPorts){.inputs = self->inputs,
                                    .input_count = equations->inputs + 1,
                                    .outputs = self->outputs,
                                    .output_count = n});
}

static bool make_populations(Nef* nef, Dynamics* self)
{
    const Survey* survey = &self->survey;
    uint32_t dimensions = self->equations.states;
    for (uint32_t i = 0; i < self->equations.inputs; i++)
        dimensions += self->form.multiplies[i];
    const uint32_t neurons = nef_neurons(nef, dimensions < 5 ? 600 * dimensions : 3000);

    if (self->staggered) {
        double s[MAX_STATES];
        for (uint32_t d = 0; d < dimensions; d++)
            s[d] = region_place(&survey->home, d, self->x[d]);
        self->population[HOME] = nef_staggered(nef, neurons, dimensions, 1, s);
        return self->population[HOME] != NULL;
    }
    const uint32_t far = self->region[APPROACH] ? neurons / 3 : 0;
    double arrival[MAX_VALUES];
    memcpy(arrival, survey->nudged, sizeof arrival);
    if (far) {
        memcpy(arrival, survey->home.centre, self->equations.states * sizeof(double));
        self->population[APPROACH] =
            fit_population(nef, survey, &survey->approach, &self->form, far, survey->nudged);
        if (!self->population[APPROACH])
            return false;
    }
    self->population[HOME] =
        fit_population(nef, survey, &survey->home, &self->form, neurons - far, arrival);
    return self->population[HOME] != NULL;
}

static void bounds(const void* instance, const double* in, double* low, double* high)
{
    (void)in;
    const Dynamics* self = instance;
    for (uint32_t d = 0; d < self->equations.states; d++) {
        const double from = fmin(self->outputs[d].min, self->survey.start[d]),
                     to = fmax(self->outputs[d].max, self->survey.start[d]);
        low[d] = from - 0.2 * (to - from);
        high[d] = to + 0.2 * (to - from);
    }
}

static void slope_at(const void* instance, const double* in, const double* x, double* slope)
{
    const Equations* equations = &((const Dynamics*)instance)->equations;
    double values[MAX_VALUES];
    memcpy(values, x, equations->states * sizeof(double));
    memcpy(values + equations->states, in, equations->inputs * sizeof(double));
    equations_slope(equations, values, slope);
}

static void place(void* instance, const double* in, const double* x)
{
    (void)in;
    const Dynamics* self = instance;
    memcpy(self->x, x, self->equations.states * sizeof(double));
    hand_over(self);
}

static bool build(Nef* nef, void* instance)
{
    Dynamics* self = instance;
    const Survey* survey = &self->survey;
    if (!equations_read(nef, &self->equations) ||
        !survey_take(nef, &self->equations, &self->survey))
        return false;
    make_ports(nef, self);
    fit_form(survey, &self->form);
    self->ideal = (NefModel)nef_setting(nef, "model")->number == NEF_IDEAL;
    self->staggered = self->form.linear && !survey->given;
    if (self->staggered)
        memset(self->survey.home.log_radius, 0, sizeof survey->home.log_radius);
    self->region[HOME] = &survey->home;
    if (survey->approach.free.end && !self->staggered)
        self->region[APPROACH] = &survey->approach;

    self->x = nef_state(nef, self->equations.states, sizeof(double));
    self->stage = nef_state(nef, 1, sizeof(int));
    self->overload = nef_state(nef, 1, sizeof(Overload));
    if (!self->x || !self->stage || !self->overload)
        return false;
    memcpy(self->x, survey->start, self->equations.states * sizeof(double));
    *self->stage = self->region[APPROACH] ? APPROACH : HOME;
    nef_offer_flow(nef, (NefFlow){.dimensions = self->equations.states,
                                  .names = self->equations.names,
                                  .bounds = bounds,
                                  .slope = slope_at,
                                  .state = show,
                                  .place = place});
    return self->ideal || make_populations(nef, self);
}

static void destroy(void* instance)
{
    equations_free(&((Dynamics*)instance)->equations);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Dynamics),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .pace = pace,
                                       .destroy = destroy};
    BasinValue values[BASIN_COUNT(settings)];
    memcpy(values, config->settings, sizeof values);
    if (!values[TAU].present)
        values[TAU] = (BasinValue){.present = true,
                                   .number = values[RADIUS].present ? LECTURE_TAU_S : LONG_TAU_S,
                                   .text = ""};
    BasinConfig completed = *config;
    completed.settings = values;
    return nef_create(&network, &completed, error);
}

static bool names_input(const BasinValue* values, const char* name)
{
    return equations_name_input(&values[EQUATIONS], &values[INPUTS], name);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "dynamics",
    .about = "Any differential equations that you type, as a spiking network.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {.inputs = inputs, .input_count = BASIN_COUNT(inputs)},
    .create = create,
    NEF_CALLBACKS,
    .names_input = names_input,
};
