#include "check.h"

#include "nef/clock.h"
#include "regions.h"

#include <stdio.h>
#include <string.h>

#define WORK 8e9         /* in steps of one neuron */
#define STEP_WORK 600    /* what a step costs besides */
#define HAIR 1e-3        /* in radii */
#define INPUT_HAIR 0.004 /* of its range */
#define LEAVES 1.2       /* in radii: where the neurons are no longer meant to follow */
#define CHAOS_TIMES 16   /* as long as a cycle is run for */
#define REST_STEPS 1e6
#define GIVEN_REST_STEPS 1e4

enum { LEVELS = 4, SHORT_SAMPLES = 3000 };

typedef struct Check {
    Nef* nef;
    const Network* network;
    const Survey* survey;
    const BasinConfig* config;
    double start[MAX_VALUES];
    double most_s; /* that the work allows for one level */
    Comparison comparison;
} Check;

/* Samples a run at even times, between its steps. */
typedef struct Sampler {
    const Check* check;
    Trace* trace;
    uint32_t wanted;
    double before[MAX_STATES], before_s;
} Sampler;

static bool take_samples(Sampler* self, const double* values)
{
    const Survey* survey = self->check->survey;
    const Equations* equations = &survey->equations;
    const double now_s = values[equations_time(equations)];
    const double interval_s = self->check->comparison.seconds / self->wanted;
    Trace* trace = self->trace;
    for (; trace->count < self->wanted && trace->count * interval_s <= now_s; trace->count++) {
        const double back =
            now_s > 0 ? (now_s - trace->count * interval_s) / (now_s - self->before_s) : 0;
        for (uint32_t d = 0; d < equations->states; d++) {
            const double x = values[d] + back * (self->before[d] - values[d]);
            trace->states[d][trace->count] =
                (float)(equations->angles[d]
                            ? sin(values[d])
                            : (x - survey->home.centre[d]) / survey->home.radius[d]);
        }
    }
    memcpy(self->before, values, equations->states * sizeof(double));
    self->before_s = now_s;
    return trace->count < self->wanted;
}

static double steps_per_s(const Check* self)
{
    return self->network->design.paces[HOME] / NEF_STEP_S;
}

static bool is_covered(const Survey* survey, const double* values)
{
    const Region* widest = survey->approach.free.end ? &survey->approach : &survey->home;
    return region_distance(widest, survey->equations.states, values) < LEAVES;
}

/* With `partial`, it ends where it leaves what the neurons cover. */
static void run_ideal(const Check* self, double* values, bool partial, Sampler sampler)
{
    const Survey* survey = self->survey;
    const Equations* equations = &survey->equations;
    const double fastest = fmax(survey->home.fastest, survey->approach.fastest);
    const double finest_s =
        NEF_STEP_S / fmax(self->network->design.paces[HOME], self->network->design.paces[APPROACH]);
    const double dt_s = fmax(finest_s, fmin(fmin(0.15 / fastest, 0.03 / survey->rate),
                                            self->comparison.seconds / sampler.wanted));
    History* history = survey->orbit.history;
    sampler.trace->count = 0;
    equations_hold_past(equations, values);
    history_begin(history, equations, values);
    while (take_samples(&sampler, values) && history_step(history, equations, values, dt_s) &&
           (!partial || is_covered(survey, values))) {
        equations_wrap(equations, values);
        history_add(history, equations, values);
    }
}

static void run_references(Check* self, uint32_t samples, bool partial)
{
    const Survey* survey = self->survey;
    Comparison* comparison = &self->comparison;
    NefRandom random = {.state = 1};
    comparison->reference_count = 0;
    for (int i = 0; i < REFERENCES; i++) {
        double values[MAX_VALUES];
        memcpy(values, self->start, sizeof values);
        for (uint32_t d = 0; i && d < survey->equations.states; d++) {
            const bool logarithmic = survey->home.logarithms & variable_bit(d);
            values[d] += HAIR * nef_uniform(&random, values[d] == 0 ? 0 : -1, 1) *
                         (logarithmic ? values[d] : survey->home.radius[d]);
        }
        for (uint32_t k = 0; i && k < survey->equations.inputs;
             k++) /* it may lie at a bifurcation */
            values[survey->equations.states + k] +=
                (i - 2) * INPUT_HAIR * (survey->ranges[k].high - survey->ranges[k].low);
        Trace* trace = &comparison->references[comparison->reference_count];
        run_ideal(self, values, partial,
                  (Sampler){.check = self, .trace = trace, .wanted = samples});
        comparison->reference_count += !i || trace->count >= comparison->references->count;
    }
}

static bool run_network(const Check* self, Sampler sampler, uint32_t most)
{
    const Model* model = self->network->model;
    const uint32_t n = self->survey->equations.states;
    NetworkState* state = self->network->state;
    double in[MAX_INPUTS + 1] = {0};
    for (uint32_t i = 0; i < self->survey->equations.inputs; i++)
        in[model->ports[i]] = self->start[n + i];
    nef_reset(self->nef);
    state->begun = true;
    sampler.trace->count = 0;
    for (uint32_t steps = 1; take_samples(&sampler, state->values) && sampler.trace->count < most;
         steps++) {
        nef_step_once(self->nef, in);
        if (steps % 4096 == 0 && basin_is_abandoned(self->config))
            return false;
    }
    sampler.trace->count = sampler.trace->count < most ? sampler.trace->count : most;
    return true;
}

/* Sets how long to run, and runs the references. Gives the number of samples that were wanted. */
static uint32_t plan(Check* self, bool is_free)
{
    const Survey* survey = self->survey;
    const Equations* equations = &survey->equations;
    Comparison* comparison = &self->comparison;
    Orbit trial = survey_trial(survey);
    const Ending ending = orbit_run(&trial, self->start, NULL, SURVEY_TRIAL_POINTS / 4);
    const Segment all = {.end = trial.count};
    const bool swings = ending.outcome != RESTS && trial.count == SURVEY_TRIAL_POINTS / 4 &&
                        regions_keep_moving(&trial, all);
    const double rate = swings ? orbit_rate(&trial, (Segment){trial.count / 2, trial.count}) : 0;
    double seconds = orbit_seconds(&trial, all);
    if (!swings)
        seconds = fmin(fmax(seconds, 10 / fmax(survey->rate, 1e-3)),
                       (survey->given ? GIVEN_REST_STEPS : REST_STEPS) / steps_per_s(self));
    if (equations->timed && !swings)
        seconds = fmax(seconds, survey->orbit.horizon_s);

    /* With a radius too small for the system left alone, the user has to be told. */
    const bool partial = !is_free || survey->diverges;
    uint32_t samples = SHORT_SAMPLES;
    comparison->seconds = fmin(seconds, self->most_s);
    run_references(self, samples, partial);
    if (swings && (equations->states + equations->timed > 2 || equations->delays) &&
        seconds < self->most_s &&
        compare_agreement(comparison, 0.03) < comparison->references->count) {
        samples = MOST_SAMPLES;
        comparison->seconds = fmin(CHAOS_TIMES * seconds, self->most_s);
        run_references(self, samples, partial);
    }
    comparison->orbits = comparison->seconds * rate / (2 * NEF_PI);
    return samples;
}

static bool check_level(Check* self, int level, Verdict* verdict)
{
    const Survey* survey = self->survey;
    const uint32_t n = survey->equations.states;
    Comparison* comparison = &self->comparison;
    memcpy(self->start, self->network->design.linear ? survey->start : survey->nudged,
           sizeof self->start);
    bool is_new = level == 0;
    for (uint32_t i = 0; level && i < survey->equations.inputs; i++) {
        const InputRange* range = &survey->ranges[i];
        self->start[n + i] = range->low + (level - 1) * (range->high - range->low) / 2;
        is_new |= self->start[n + i] != range->rest;
    }
    if (!is_new)
        return true;
    const uint32_t samples = plan(self, level == 0), reached = comparison->references->count;
    if (!run_network(self,
                     (Sampler){.check = self, .trace = &comparison->network, .wanted = samples},
                     reached))
        return false;
    Verdict own = {0};
    comparison->whole = reached == samples;
    comparison->seconds *= (double)reached / samples;
    comparison->orbits *= (double)reached / samples;
    compare(comparison, &own);
    if (self->network->state->losses && !(own.excess > 2))
        own = (Verdict){2, "the states leave the attractor"};
    if (own.excess > verdict->excess) {
        *verdict = own;
        if (level)
            snprintf(verdict->finding, sizeof verdict->finding, "with %s = %g%s, %s",
                     survey->equations.names[n], self->start[n],
                     survey->equations.inputs > 1 ? " and the other inputs likewise" : "",
                     own.finding);
    }
    return true;
}

static bool make_traces(Comparison* comparison, Store* store)
{
    for (int i = 0; i <= REFERENCES; i++) {
        Trace* trace = i < REFERENCES ? &comparison->references[i] : &comparison->network;
        for (uint32_t d = 0; d < comparison->survey->equations.states; d++) {
            trace->states[d] = store_new(store, MOST_SAMPLES, sizeof(float));
            if (!trace->states[d])
                return false;
        }
    }
    return true;
}

/* The noise that the user has asked for is no fault, so it is left out. */
bool check_network(Nef* nef, const BasinConfig* config, double to_beat, Verdict* verdict,
                   BasinError* error)
{
    const Network* network = nef_self(nef);
    const Survey* survey = &network->model->survey;
    const int levels = survey->equations.driven ? LEVELS : 1;
    Check check = {.nef = nef,
                   .network = network,
                   .survey = survey,
                   .config = config,
                   .comparison.survey = survey};
    check.most_s =
        WORK / (levels > 1 ? 3.2 : 1) / (STEP_WORK + network->design.neurons) / steps_per_s(&check);
    Store store = {.error = error};
    bool ok = make_traces(&check.comparison, &store);
    *verdict = (Verdict){0};
    nef->noiseless = true;
    for (int level = 0; ok && level < levels && verdict->excess < to_beat; level++)
        ok = check_level(&check, level, verdict) ||
             store_fail(&store, NULL, "the build was abandoned");
    nef->noiseless = false;
    nef_reset(nef);
    store_free(&store);
    return ok;
}
