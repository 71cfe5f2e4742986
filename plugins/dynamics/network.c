#include "network.h"

#include "nef/instance.h"

#include <string.h>

/* In radii. */
#define IDEAL_BOUND 10 /* where the user gave them */
#define OUTSIDE 1.1
#define ASTRAY 1.25
#define LOST 3.0

/* At the system's own rate: two of its cycles, or a dozen time constants. */
#define PATIENCE_RAD (4 * NEF_PI)

#define READOUT_STEPS 5.0

/* How network_new() hands more than a config to build(). */
typedef struct Order {
    BasinConfig config;
    Model* model;
    const Design* design;
} Order;

/* ---- Running ---- */

static const Region* region_of(const Network* self)
{
    return self->state->stage == HOME ? &self->model->survey.home : &self->model->survey.approach;
}

static double distance_from(const Network* self, const Region* region)
{
    return region_distance(region, self->model->survey.equations.states, self->state->values);
}

static void restart_states(const Network* self)
{
    const Survey* survey = &self->model->survey;
    memcpy(self->state->values, survey->start, survey->equations.states * sizeof(double));
}

/* The first step is given 0 for every signal, which is right only for what is added up. Tells
   whether all are within their ranges. */
static bool take_inputs(const Network* self, const double* in)
{
    const Survey* survey = &self->model->survey;
    bool within = true;
    for (uint32_t i = 0; i < survey->equations.inputs; i++) {
        const InputRange* range = &survey->ranges[i];
        const uint32_t port = self->model->ports[i];
        if (!self->state->begun && (range->constant || !range->adds))
            continue;
        self->state->values[survey->equations.states + i] = in[port];
        if (self->state->begun &&
            !(in[port] >= range->low - range->slack && in[port] <= range->high + range->slack)) {
            nef_raise_warning(self->nef, self->range_warnings[port]);
            within = false;
        }
    }
    self->state->begun = true;
    return within;
}

/* Outside the region the decoders were fitted to nothing. Their error there can balance the
   equations, and hold the states for good. Chaos may go there briefly; what stays, or goes as far
   as LOST, starts again. The user is told, unless an input was to blame. */
static bool is_lost(const Network* self, bool inputs_within, double dt_s)
{
    NetworkState* state = self->state;
    const double distance = distance_from(self, region_of(self)),
                 step_rad = dt_s * self->model->survey.rate;
    if (!inputs_within) {
        state->blame_rad = 4 * PATIENCE_RAD;
        state->outside_rad = 0;
        return false;
    }
    const bool overloaded = state->blame_rad > 0;
    if (distance > (overloaded ? OUTSIDE : ASTRAY)) {
        state->outside_rad += step_rad;
    } else {
        state->blame_rad -= overloaded ? step_rad : 0;
        state->outside_rad = overloaded ? state->outside_rad : 0;
    }
    const bool linear = self->design.linear;
    if (linear ? distance < LINEAR_BOUND - 1 : distance < LOST && state->outside_rad < PATIENCE_RAD)
        return false;
    if (!overloaded) {
        state->losses++;
        nef_raise_warning(self->nef, self->stray_warning);
    }
    if (!linear)
        state->blame_rad = state->outside_rad = 0;
    return !linear;
}

/* That error can also make a fixed point that the equations lack, beside a rare excursion. */
static bool has_stalled(const Network* self, double dt_s)
{
    const Survey* survey = &self->model->survey;
    NetworkState* state = self->state;
    if (survey->longest_pause_s == 0 || self->design.linear)
        return false;
    const bool moved =
        region_move_on(&survey->home, survey->equations.states, state->values, state->paused_at);
    state->pause_s = moved ? 0 : state->pause_s + dt_s;
    if (state->pause_s < 10 * survey->longest_pause_s + 4 * PATIENCE_RAD / survey->rate)
        return false;
    state->pause_s = 0;
    state->losses++;
    nef_raise_warning(self->nef, self->stall_warning);
    return true;
}

static void step_neurons(const Network* self, bool inputs_within, double dt_s)
{
    const Survey* survey = &self->model->survey;
    const Circuit* circuit = self->circuits[self->state->stage];
    double* values = self->state->values;
    circuit_step(circuit, values, dt_s);
    values[equations_time(&survey->equations)] += dt_s;
    if (!survey->given && !self->nef->steady &&
        (is_lost(self, inputs_within, dt_s) || has_stalled(self, dt_s))) {
        restart_states(self);
        circuit_place(circuit, values);
    }
}

static void step_ideal(const Network* self, double dt_s)
{
    const Survey* survey = &self->model->survey;
    const Equations* equations = &survey->equations;
    double *x = self->state->values, next[MAX_VALUES];
    memcpy(next, x, sizeof next);
    const bool finite = history_step(self->history, equations, next, dt_s);
    x[equations_time(equations)] += dt_s;
    /* Near home the equations are undefined for now. Far off they overflow, and always will. */
    if (!finite && distance_from(self, region_of(self)) > LINEAR_BOUND)
        restart_states(self);
    if (!finite)
        nef_raise_warning(self->nef, self->stray_warning);
    for (uint32_t d = 0; finite && d < equations->states; d++)
        x[d] = nef_bounded(next[d], survey->given ? IDEAL_BOUND * survey->home.radius[d] : 1e30);
    equations_wrap(equations, x);
}

/* One circuit cannot both reach a far start and resolve the attractor. So a second one carries the
   states while they are outside the range of the first. */
static void hand_over(const Network* self)
{
    NetworkState* state = self->state;
    const double distance = distance_from(self, &self->model->survey.home);
    state->stage = self->design.paces[APPROACH] > 0 && distance > (state->stage == HOME ? 1.3 : 0.9)
                       ? APPROACH
                       : HOME;
    if (self->circuits[state->stage])
        circuit_place(self->circuits[state->stage], state->values);
}

/* The spikes of the nonlinear terms reach the states unsmoothed, and would be heard as hiss. */
static void read_out(const Network* self)
{
    const Equations* equations = &self->model->survey.equations;
    const Layout* layout = self->design.layouts[HOME];
    const bool smooths =
        layout && !layout->joint && layout->groups.count && self->nef->model == NEF_SPIKING;
    NetworkState* state = self->state;
    for (uint32_t d = 0; d < equations->states; d++)
        state->shown[d] =
            smooths && !equations->angles[d]
                ? state->shown[d] + (state->values[d] - state->shown[d]) / READOUT_STEPS
                : state->values[d];
}

static void step(void* instance, const NefStep* step)
{
    const Network* self = instance;
    const Equations* equations = &self->model->survey.equations;
    const bool inputs_within = take_inputs(self, step->in);
    if (step->in[self->model->notation.equations.inputs] * self->design.paces[HOME] >
        1.001 * MAX_PACE)
        nef_raise_warning(self->nef, self->speed_warning);
    if (self->nef->steady)
        equations_hold_past(equations, self->state->values);
    else
        history_recall(self->history, equations, self->state->values);
    if (self->circuits[HOME])
        step_neurons(self, inputs_within, step->dt_s);
    else
        step_ideal(self, step->dt_s);
    history_add(self->history, equations, self->state->values);
    if (self->design.paces[APPROACH] > 0)
        hand_over(self);
    read_out(self);
}

/* Somewhere on the way that the equations take from their start. */
static void vary(void* instance, NefRandom* random)
{
    const Network* self = instance;
    const Survey* survey = &self->model->survey;
    const size_t size = survey->equations.states * sizeof(double);
    const Segment way = survey->home.free;
    const double point = nef_uniform(random, (double)way.first, (double)(way.end - 1));
    if (survey->diverges)
        return;
    memcpy(self->state->values, orbit_point(&survey->orbit, (size_t)point), size);
    memcpy(self->state->shown, self->state->values, size);
    history_begin(self->history, &survey->equations, self->state->values);
    hand_over(self);
}

static double pace(const void* instance, const double* in)
{
    (void)in;
    const Network* self = instance;
    return self->design.paces[self->state->stage];
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const Network* self = instance;
    memcpy(out, self->state->shown, self->model->survey.equations.states * sizeof(double));
}

/* ---- The extension `flow`, in which every input can have any value ---- */

static void bounds(const void* instance, const double* in, double* low, double* high)
{
    (void)in;
    const Survey* survey = &((const Network*)instance)->model->survey;
    for (uint32_t d = 0; d < survey->equations.states; d++) {
        const double from = fmin(survey->usual.low[d], survey->start[d]),
                     to = fmax(survey->usual.high[d], survey->start[d]);
        const double margin = survey->equations.angles[d] ? 0 : 0.2 * (to - from);
        low[d] = from - margin;
        high[d] = to + margin;
    }
}

static void slope_at(const void* instance, const double* in, const double* x, double* slope)
{
    const Model* model = ((const Network*)instance)->model;
    const Equations* equations = &model->notation.equations;
    double values[MAX_VALUES] = {0};
    memcpy(values, x, equations->states * sizeof(double));
    memcpy(values + equations->states, in, equations->inputs * sizeof(double));
    equations_hold_past(equations, values);
    equations_slope(equations, values, slope);
    for (uint32_t d = 0; d < equations->states; d++)
        slope[d] *= model->timescale;
}

static void state_now(const void* instance, const double* in, double* x)
{
    (void)in;
    const Network* self = instance;
    memcpy(x, self->state->values, self->model->survey.equations.states * sizeof(double));
}

static void place(void* instance, const double* in, const double* x)
{
    (void)in;
    const Network* self = instance;
    const Equations* equations = &self->model->survey.equations;
    memcpy(self->state->values, x, equations->states * sizeof(double));
    self->state->values[equations_time(equations)] = 0;
    self->state->begun = true;
    hand_over(self);
}

static void offer_flow(Network* self)
{
    const Survey* survey = &self->model->survey;
    const Equations* equations = &survey->equations;
    bool wraps = false;
    for (uint32_t d = 0; d < equations->states; d++) {
        self->periods[d] = survey_is_periodic(survey, d) ? 2 * NEF_PI : 0;
        wraps |= equations->angles[d];
    }
    const char* caveat = equations->timed ? "the equations depend on t, which is taken to be 0 here"
                         : equations->delays
                             ? "the delays are taken to be 0 here: the fixed points are right, but "
                               "their stability may not be"
                             : NULL;
    nef_offer_flow(self->nef, (NefFlow){.dimensions = equations->states,
                                        .names = equations->names,
                                        .bounds = bounds,
                                        .slope = slope_at,
                                        .state = state_now,
                                        .place = self->circuits[HOME] && !wraps ? place : NULL,
                                        .periods = self->periods,
                                        .caveat = caveat});
}

/* ---- Building ---- */

static void make_ports(Network* self)
{
    const Model* model = self->model;
    const Equations* equations = &model->notation.equations;
    for (uint32_t i = 0; i < equations->inputs; i++) {
        const Parameter* parameter = &model->notation.parameters[i];
        self->inputs[i] = (BasinPort){
            .name = equations->names[equations->states + i],
            .help =
                parameter->constant ? "a constant of the equations" : "an input of the equations",
            .kind = model->ranges[i].fixed ? BASIN_FIXED : BASIN_SIGNAL,
            .fallback = parameter->constant ? parameter->value : model->usual_range.rest,
        };
        self->range_warnings[i] = -1;
    }
    uint32_t count = equations->inputs;
    const BasinPorts* declared = &nef_config(self->nef)->plugin->ports;
    for (uint32_t i = 0; i < declared->input_count; i++) {
        bool hidden = false;
        for (uint32_t k = 0; k < equations->inputs; k++)
            hidden |= strcmp(self->inputs[k].name, declared->inputs[i].name) == 0;
        if (!hidden)
            self->inputs[count++] = declared->inputs[i];
    }
    for (uint32_t d = 0; d < equations->states; d++) {
        const double low = model->scale.low[d], high = model->scale.high[d];
        self->outputs[d] = (BasinPort){.name = equations->names[d],
                                       .help = "a state of the equations",
                                       .min = low,
                                       .max = high,
                                       .scale = 2 / (high - low),
                                       .offset = (low + high) / 2};
    }
    nef_set_ports(self->nef, (BasinPorts){.inputs = self->inputs,
                                          .input_count = count,
                                          .outputs = self->outputs,
                                          .output_count = equations->states});
    self->nef->angles = model->survey.equations.angles;
}

static bool make_circuits(Network* self)
{
    const Survey* survey = &self->model->survey;
    const Layout* const* layouts = self->design.layouts;
    for (uint32_t i = 0; i < self->design.draw; i++)
        (void)nef_random(self->nef);
    if (layouts[APPROACH]) {
        self->circuits[APPROACH] = circuit_new(self->nef, layouts[APPROACH], survey->nudged);
        if (!self->circuits[APPROACH])
            return false;
    }
    const double* arrival = layouts[APPROACH] ? survey->home.centre : survey->nudged;
    self->circuits[HOME] =
        circuit_new(self->nef, layouts[HOME], self->design.linear ? survey->start : arrival);
    return self->circuits[HOME] != NULL;
}

static bool build(Nef* nef, void* instance)
{
    const Order* order = (const Order*)nef_config(nef);
    const Survey* survey = &order->model->survey;
    Network* self = instance;
    self->nef = nef;
    self->model = model_share(order->model);
    self->design = *order->design;
    self->stray_warning = self->stall_warning = self->speed_warning = -1;
    self->state = nef_state(nef, 1, sizeof *self->state);
    self->history = nef_state(nef, 1, history_size(&survey->equations));
    if (!self->state || !self->history || (self->design.layouts[HOME] && !make_circuits(self)))
        return false;
    memcpy(self->state->values, survey->start, sizeof survey->start);
    memcpy(self->state->shown, survey->start, sizeof self->state->shown);
    self->state->stage = self->design.paces[APPROACH] > 0 ? APPROACH : HOME;
    history_begin(self->history, &survey->equations, survey->start);
    make_ports(self);
    offer_flow(self);
    return true;
}

static void destroy(void* instance)
{
    model_release(((Network*)instance)->model);
}

Nef* network_new(Model* model, const Design* design, const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Network),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .pace = pace,
                                       .destroy = destroy,
                                       .vary = vary};
    const Order order = {*config, model, design};
    return nef_create(&network, &order.config, error);
}
