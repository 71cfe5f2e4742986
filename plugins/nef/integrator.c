/* The line attractor with a controllable feedback gain A' (Eliasmith 2005, sections 3.1 and 4.1).
 * Through a synapse that keeps a of its state each step, a pole p needs A' = (p - a) / (1 - a). */
#include "nef/feedback.h"

#define CLEAN_RANGE 2.0
#define LIF_RANGE 1.1

/* One that holds values saturates here. LIF neurons alone do so only gradually, so its decoders are
   also fitted to stay level beyond, and some neurons start to fire just there. That corner costs
   accuracy everywhere. A short synapse turns any error into a fast drift, and by the same token
   needs no wall: the neurons' own slight saturation stops it. */
#define WALL 1.0
#define WALL_TAU_S 0.1 /* from which on it is fitted in full */
#define FAR_BEYOND 2.5

/* Neurons are saturated well before this. A synapse that a huge input wound up any further would
   only take longer to come back. */
#define MOST_WOUND 4096.0

/* LIF neurons are too slow for strong negative feedback through a product. A pole that would need
   less than this gets a shorter synapse. */
#define LEAST_GAIN (-0.25)

/* These populations answer less early than most. */
#define LEAD_STEPS 0.8

/* For one that holds. Fitting for longer makes the decoders so large that spikes shake it. */
#define SUMMED_STEPS 8

static double saturated(const NefIntegrator* self, double x)
{
    return self->spec.holds ? fmax(-WALL, fmin(x, WALL)) : x;
}

static void decode_value(const void* context, const double* x, double* terms)
{
    terms[0] = saturated(context, x[0]);
}

static void decode_product(const void* context, const double* x, double* terms)
{
    terms[0] = saturated(context, x[0]) * x[1];
}

static void sample_value(void* context, NefRandom* random, double* x)
{
    const NefIntegrator* self = context;
    const double reach = self->spec.holds && nef_uniform(random, 0, 1) < 0.05 * self->wall
                             ? FAR_BEYOND
                             : WALL + self->wall * (LIF_RANGE - WALL);
    x[0] = nef_uniform(random, -reach, reach);
}

static void sample_pair(void* context, NefRandom* random, double* x)
{
    const NefIntegrator* self = context;
    sample_value(context, random, x);
    x[1] = nef_uniform(random, self->lowest_gain, self->highest_gain);
    if (self->spec.holds)
        x[1] = 1 + (x[1] - 1) * pow(nef_uniform(random, 0, 1), 2);
}

/* 4 x y = (x + y)^2 - (x - y)^2, so the diagonals are all that a product needs. A wall needs x
 * alone. */
static void draw_direction(void* context, NefRandom* random, double* direction)
{
    const NefIntegrator* self = context;
    for (int d = 0; d < 2; d++)
        direction[d] = copysign(1, nef_uniform(random, -1, 1));
    if (self->spec.holds && nef_uniform(random, 0, 1) < 0.3)
        direction[1] = 0;
}

/* Neurons prefer the two signs in turn, and each half covers the intercepts evenly. */
static double draw_intercept(void* context, NefRandom* random)
{
    (void)random;
    const NefIntegrator* self = context;
    const double share = nef_evenly(0, self->offsets[self->tuned % 2], self->tuned / 2);
    const double at_wall = 0.15 * self->wall;
    return share < at_wall ? 0.82 + 0.13 * share / at_wall
                           : -1 + 1.95 * (share - at_wall) / (1 - at_wall);
}

static void draw_sign(void* context, NefRandom* random, double* direction)
{
    (void)random;
    direction[0] = ((NefIntegrator*)context)->tuned++ % 2 ? -1 : 1;
}

static void swing(const void* context, uint32_t step, double* x)
{
    (void)context;
    x[0] = 0.8 * sin(2 * NEF_PI * 2 * step * NEF_STEP_S);
}

static double gain_for(double pole, double keep)
{
    return (pole - keep) / (1 - keep);
}

static double keep_for(const NefIntegrator* self, double pole)
{
    return fmax(0, fmin(self->keep, (pole - LEAST_GAIN) / (1 - LEAST_GAIN)));
}

static bool build_lif(Nef* nef, NefIntegrator* self)
{
    const NefIntegratorSpec* spec = &self->spec;
    self->keep = exp(-NEF_STEP_S / nef->tau_s);
    self->wall = spec->holds ? pow(fmin(nef->tau_s / WALL_TAU_S, 1), 3) : 1;
    self->lowest_gain = gain_for(spec->lowest_pole, keep_for(self, spec->lowest_pole));
    self->highest_gain = gain_for(spec->highest_pole, self->keep);
    NefLif value = {
        .neurons = spec->neurons,
        .dimensions = 1,
        .states = 1,
        .terms = 1,
        .radius = &(double){LIF_RANGE},
        .context = self,
        .lead_steps = LEAD_STEPS,
        .summed_steps = spec->holds ? SUMMED_STEPS : 0,
        .decode = decode_value,
        .sample = sample_value,
    };
    NefLif pair = value;
    pair.dimensions = 2;
    pair.centre = (const double[]){0, (self->lowest_gain + self->highest_gain) / 2};
    pair.radius =
        (const double[]){LIF_RANGE * M_SQRT2, (self->highest_gain - self->lowest_gain) * M_SQRT1_2};
    pair.decode = decode_product;
    pair.sample = sample_pair;
    pair.encoder = draw_direction;
    if (spec->holds && spec->circuit != NEF_JOINT) {
        NefRandom random = nef_random(nef);
        for (int i = 0; i < 2; i++)
            self->offsets[i] = nef_uniform(&random, 0, 1);
        value.intercept = draw_intercept;
        value.encoder = draw_sign;
        value.motion = spec->circuit == NEF_GAIN ? swing : NULL;
    }

    if (spec->circuit != NEF_STAGED) {
        self->state = nef_lif(nef, spec->circuit == NEF_JOINT ? &pair : &value);
        return self->state != NULL;
    }
    /* The synapse between the two is as short as their leads together, and so cancels them. */
    value.neurons = spec->neurons / 2;
    pair.neurons = spec->neurons - value.neurons;
    value.lead_steps = pair.lead_steps = 1e-9;
    pair.tau_s = nef->model == NEF_SPIKING ? NEF_STEP_S / log1p(0.5 / LEAD_STEPS) : 1e-9;
    self->state = nef_lif(nef, &value);
    self->product = self->state ? nef_lif(nef, &pair) : NULL;
    return self->product != NULL;
}

NefIntegrator* nef_integrator(Nef* nef, const NefIntegratorSpec* spec)
{
    NefIntegrator* self = nef_memory(nef, 1, sizeof *self);
    if (!self)
        return NULL;
    self->spec = *spec;
    const bool linear =
        nef->model == NEF_IDEAL || (nef->model == NEF_RATE && spec->circuit == NEF_CLEAN);
    self->bound = spec->holds && spec->circuit != NEF_CLEAN ? FAR_BEYOND
                  : linear                                  ? HUGE_VAL
                                                            : MOST_WOUND;
    if (spec->circuit != NEF_CLEAN)
        return build_lif(nef, self) ? self : NULL;
    self->state = nef_staggered(nef, spec->neurons, 1, CLEAN_RANGE, NULL);
    if (self->state && nef->noise == 0) {
        self->faint = 4 * nef_staggered_resolution(self->state);
        self->tiers = nef_staggered_plain(self->state);
    }
    return self->state ? self : NULL;
}

void nef_integrator_hide(NefIntegrator* self)
{
    nef_hide(self->state);
    if (self->product)
        nef_hide(self->product);
}

/* Staggered spikes are clean as they are. Those of LIF neurons need the synapse to smooth them. */
double nef_integrator_value(const NefIntegrator* self)
{
    return self->spec.circuit == NEF_CLEAN ? self->state->terms[0] : self->state->x[0];
}

static double decode_feedback(const NefIntegrator* self, double gain)
{
    NefPopulation* pair = self->product ? self->product : self->state;
    if (self->product)
        pair->x[0] += (1 - pair->keep) * (nef_fire(self->state)[0] - pair->x[0]);
    pair->x[1] = gain;
    return nef_fire(pair)[0];
}

/* The spikes of a few neurons in one step can add up to many times any product that they stand for.
   A long synapse averages that away, but a filter's high cutoff leaves next to none. */
static double most_fed_back(const NefIntegrator* self, double pole)
{
    return self->spec.holds || self->state->nef->probing
               ? HUGE_VAL
               : fmax(fabs(pole), 0.5) * fmax(fabs(self->state->x[0]), LIF_RANGE);
}

void nef_integrator_step(NefIntegrator* self, double pole, double drive)
{
    NefPopulation* state = self->state;
    if (self->spec.circuit == NEF_CLEAN) {
        const NefFeedback loop = nef_integrator_take(self);
        state->x[0] = nef_feedback_next(&loop, pole, drive);
        nef_fire(state);
        return;
    }
    if (self->spec.circuit == NEF_GAIN) {
        nef_move(state, &(double){(pole - 1) * nef_fire(state)[0] + drive});
    } else {
        state->keep = keep_for(self, pole);
        const double feedback = decode_feedback(self, gain_for(pole, state->keep));
        const double most = most_fed_back(self, pole);
        state->x[0] += (1 - state->keep) * (feedback - state->x[0]) + drive;
        if (fabs(state->x[0] - drive) > most)
            state->x[0] = copysign(most, state->x[0] - drive) + drive;
    }
    state->x[0] = nef_bounded(state->x[0], self->bound);
}

void nef_integrator_run(NefIntegrator* self, double pole, const double* drives, double* values,
                        uint32_t count)
{
    NefFeedback loop = nef_integrator_take(self);
    if (loop.tiers) {
        for (uint32_t i = 0; i < count; i++) {
            nef_feedback_step(&loop, pole, drives[i]);
            values[i] = loop.decoded;
        }
        nef_integrator_put_back(self, &loop);
        return;
    }
    for (uint32_t i = 0; i < count; i++) {
        nef_integrator_step(self, pole, drives[i]);
        values[i] = nef_integrator_value(self);
    }
}

bool nef_integrator_is_faint(const NefIntegrator* self)
{
    return !self->state->nef->probing && fabs(self->state->x[0]) < self->faint;
}

void nef_integrator_set(NefIntegrator* self, double x)
{
    self->state->x[0] = x;
    if (self->spec.circuit == NEF_CLEAN)
        self->state->terms[0] = x;
}
