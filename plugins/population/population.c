/* One population of LIF neurons (Eliasmith 2005, sections 2.1 to 2.4). Patches wire these into
 * networks of their own.
 *
 *     J_i = gain_i <e_i, x> + bias_i       it encodes its inputs x
 *     tau y' = sum_i d_i spikes_i - y      and decodes each function y of them through a synapse
 *     d_i' = -k error a_i                  which may learn, by the PES rule; a_i is the activity */
#include "tuning.h"

#include <stdio.h>
#include <string.h>

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "inputs", .type = BASIN_TEXT, .fallback = "in",
     .help = "the names of what it encodes, up to 64"},
    {.name = "decode", .type = BASIN_TEXT,
     .help = "its outputs, as in product = a*b; a = a. By default out = in, or each input"},
    {.name = "learn", .type = BASIN_TEXT,
     .help = "the outputs whose decoders learn; each gets an input NAME_error"},
    {.name = "radius", .type = BASIN_LIST, .min = 1e-9, .max = 1e9, .fallback = "1",
     .help = "how long the vector of inputs may be; or that for each input"},
    {.name = "rates", .unit = "Hz", .type = BASIN_LIST, .min = 0.1, .max = 1e6,
     .fallback = "200,400", .help = "the range of the neurons' rates at the radius"},
    {.name = "intercepts", .type = BASIN_LIST, .min = -10, .max = 0.999,
     .help = "the range of where they start to fire, in radii; by default -1,0.9, from -0.5 "
             "if it learns, and less from three inputs up"},
    {.name = "encoders", .type = BASIN_TEXT, .fallback = "spread",
     .help = "their preferred directions: spread, diagonal, axes, or rows such as 1,1; 1,-1"},
    {.name = "membrane", .unit = "s", .type = BASIN_NUMBER, .min = 0.001, .max = 1,
     .fallback = "0.02", .help = "their time constant"},
    {.name = "refractory", .unit = "s", .type = BASIN_NUMBER, .min = 0, .max = 1,
     .fallback = "0.001", .help = "how long each rests after a spike"},
    NEF_SETTINGS_FROM(1, NULL, "by default 100 for each input", "0.005"),
};

/* An instance has its own inputs and their errors in place of the first. */
enum { IN, INHIBIT, LEARNING, SPEED, RESET, VARIATION };

static const BasinPort inputs[] = {
    [IN] =        {.name = "in", .help = "what it encodes"},
    [INHIBIT] =   {.name = "inhibit", .min = 0, .max = 1, .help = "1 silences the neurons"},
    [LEARNING] =  {.name = "learning", .min = 0, .max = 100, .fallback = 1,
                   .help = "how fast it learns; 0 stops that"},
    [SPEED] =     NEF_INPUT_SPEED,
    [RESET] =     NEF_INPUT_RESET,
    [VARIATION] = NEF_INPUT_VARIATION,
};
/* clang-format on */

/* The share of an error that a model second of learning takes away, were it to last. */
#define LEARNING_PER_S 10.0

/* It has saturated if it stays so many radii out, and has run away at so many times its size. */
#define FAR 1.3
#define RUNAWAY 1e4
enum { FAR_STEPS = 50 };

typedef struct State {
    uint32_t far_steps;
    bool begun;
} State;

typedef struct Population {
    Nef* nef;
    Terms terms;
    Tuning tuning;
    NefPopulation* neurons;
    BasinWiring wiring;
    bool spiking;
    uint32_t errors[MOST_OUTPUTS]; /* the input of each output that learns */
    uint32_t fixed;                /* from the indices above to the instance's */
    double keep;                   /* of the synapse, in a step */
    double size;                   /* of the largest function, and at least of the radius */
    int far_warning, runaway_warning;
    State* state;
    double *out, *last; /* the synapses, and the terms of the step before */
} Population;

static void decode(const void* instance, const double* x, double* values)
{
    const Terms* terms = &((const Population*)instance)->terms;
    for (uint32_t i = 0; i < terms->output_count; i++)
        values[i] = terms->api->evaluate(terms->outputs[i].expr, x);
}

static void watch_radius(const Population* self, const double* x)
{
    double square = 0;
    for (uint32_t d = 0; d < self->terms.input_count; d++)
        square += x[d] * x[d] / (self->tuning.radius[d] * self->tuning.radius[d]);
    self->state->far_steps = square > FAR * FAR ? self->state->far_steps + 1 : 0;
    if (self->state->far_steps == FAR_STEPS)
        nef_raise_warning(self->nef, self->far_warning);
}

static void learn(const Population* self, const double* in)
{
    double changes[MOST_OUTPUTS];
    const double share = LEARNING_PER_S * NEF_STEP_S * in[self->fixed + LEARNING];
    for (uint32_t i = 0; i < self->terms.output_count; i++) {
        changes[i] = self->errors[i] ? share * in[self->errors[i]] : 0;
        if (fabs(self->out[i]) > RUNAWAY * self->size && changes[i] * self->out[i] < 0) {
            changes[i] = 0;
            nef_raise_warning(self->nef, self->runaway_warning);
        }
    }
    nef_learn(self->neurons, changes);
}

/* A loop through the node is a step late. Spiking neurons answer about that much early, and the
   other models look a step ahead instead. */
static void step(void* instance, const NefStep* step)
{
    const Population* self = instance;
    memcpy(nef_x(self->neurons), step->in, self->terms.input_count * sizeof(double));
    nef_inhibit(self->neurons, step->in[self->fixed + INHIBIT]);
    const double* terms = nef_fire(self->neurons);
    for (uint32_t i = 0; i < self->terms.output_count; i++) {
        const double ahead = self->spiking || !self->state->begun ? 0 : terms[i] - self->last[i];
        const double out = self->out[i] + (1 - self->keep) * (terms[i] + ahead - self->out[i]);
        self->out[i] = isfinite(out) ? out : self->out[i];
        self->last[i] = terms[i];
    }
    self->state->begun = true;
    watch_radius(self, step->in);
    learn(self, step->in);
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const Population* self = instance;
    memcpy(out, self->out, self->terms.output_count * sizeof *out);
}

static void sample(void* instance, NefRandom* random, double* x)
{
    tuning_sample(&((Population*)instance)->tuning, random, x);
}

static void encoder(void* instance, NefRandom* random, double* direction)
{
    tuning_encoder(&((Population*)instance)->tuning, random, direction);
}

static double intercept(void* instance, NefRandom* random)
{
    (void)random;
    return tuning_intercept(&((Population*)instance)->tuning);
}

static double top_rate_hz(void* instance, NefRandom* random)
{
    (void)random;
    return tuning_top_rate_hz(&((Population*)instance)->tuning);
}

/* Each input swings at a rate of its own, from 3 to 6 Hz. */
static void motion(const void* instance, uint32_t step, double* x)
{
    const Tuning* tuning = &((const Population*)instance)->tuning;
    for (uint32_t d = 0; d < tuning->dimensions; d++) {
        const double hz = 3 + 3 * fmod(0.618 * (d + 1), 1);
        x[d] = 0.9 * tuning->radius[d] / sqrt(tuning->dimensions) *
               sin(2 * NEF_PI * hz * step * NEF_STEP_S + d * d);
    }
}

static double wire(void* instance, uint32_t neuron, double* encoder, double* decoder)
{
    const Population* self = nef_self(instance);
    const double bias = nef_wiring(self->neurons, neuron, encoder, decoder);
    for (uint32_t i = 0; i < self->terms.output_count; i++)
        decoder[i] *= NEF_STEP_S;
    return bias;
}

/* Also finds their size. */
static bool check_functions(Nef* nef, Population* self)
{
    Tuning tuning = self->tuning;
    NefRandom random = {.state = 1};
    double x[MOST_INPUTS], values[MOST_OUTPUTS] = {0};
    self->size = fmax(1, tuning.radius[0]);
    for (uint32_t k = 0; k < tuning.points; k++) {
        tuning_sample(&tuning, &random, x);
        decode(self, x, values);
        for (uint32_t i = 0; i < self->terms.output_count; i++) {
            const Term* term = &self->terms.outputs[i];
            if (!(fabs(values[i]) < 1e30))
                return nef_fail(nef, "decode",
                                "'%s = %.100s' needs a value everywhere within the "
                                "radius, and has none where %s is %.3g; try abs, max or clamp",
                                term->name, term->text, self->terms.inputs[0], x[0]);
            self->size = fmax(self->size, fabs(values[i]));
        }
    }
    return true;
}

static bool make_ports(Nef* nef, Population* self)
{
    const Terms* terms = &self->terms;
    BasinPort* in =
        nef_memory(nef, terms->input_count + terms->output_count + BASIN_COUNT(inputs), sizeof *in);
    BasinPort* out = nef_memory(nef, terms->output_count, sizeof *out);
    char(*names)[2 * NAME_BYTES] = nef_memory(nef, terms->output_count, sizeof *names);
    if (!in || !out || !names)
        return false;
    uint32_t count = 0;
    for (; count < terms->input_count; count++)
        in[count] = (BasinPort){.name = terms->inputs[count], .help = inputs[IN].help};
    for (uint32_t i = 0; i < terms->output_count; i++) {
        out[i] = (BasinPort){
            .name = terms->outputs[i].name, .help = terms->outputs[i].text, .min = -1, .max = 1};
        if (!terms->outputs[i].learns)
            continue;
        snprintf(names[i], sizeof names[i], "%s_error", out[i].name);
        self->errors[i] = count;
        in[count++] = (BasinPort){.name = names[i], .help = "what it gives, less what is wanted"};
    }
    self->fixed = count - INHIBIT;
    memcpy(in + count, inputs + INHIBIT, sizeof inputs - sizeof *inputs);
    nef_set_ports(nef,
                  (BasinPorts){in, self->fixed + BASIN_COUNT(inputs), out, terms->output_count});
    return true;
}

/* Why learning would do nothing, or NULL. */
static const char* idle_learning(Nef* nef, const Population* self, bool learns, bool ideal)
{
    const BasinDrive speed = basin_drive(nef_config(nef), "learning");
    if (!learns)
        return speed.kind == BASIN_DRIVE_BOUNDED && !speed.playable
                   ? "'learning' has no effect, since 'learn' names no output"
                   : NULL;
    for (uint32_t i = 0; i < self->terms.output_count; i++)
        if (self->errors[i] &&
            basin_drive(nef_config(nef), nef_get_ports(nef)->inputs[self->errors[i]].name).kind ==
                BASIN_DRIVE_NONE)
            return "an output learns nothing while nothing drives its input NAME_error";
    return ideal ? "with model=ideal it has no decoders, and so learns nothing" : NULL;
}

static bool add_warnings(Nef* nef, Population* self, bool learns, bool ideal)
{
    const char* idle = idle_learning(nef, self, learns, ideal);
    const int idle_warning = nef_add_warning(nef, "%s", idle ? idle : "");
    const int far_warning = nef_add_warning(
        nef, "its inputs have gone well beyond its radius, where the neurons saturate and its "
             "outputs are wrong; give a larger `radius`");
    self->far_warning = ideal ? -1 : far_warning;
    self->runaway_warning = nef_add_warning(
        nef, "its learning has run away. An error must be what the output gives, less what is "
             "wanted; if it is, lower `learning`");
    nef_raise_warning(nef, idle ? idle_warning : -1);
    return idle_warning >= 0 && far_warning >= 0 && self->runaway_warning >= 0;
}

static bool build(Nef* nef, void* instance)
{
    Population* self = instance;
    const Terms* terms = &self->terms;
    const Tuning* tuning = &self->tuning;
    if (!terms_read(&self->terms, nef) || !tuning_read(&self->tuning, nef, terms->input_count) ||
        !check_functions(nef, self) || !make_ports(nef, self))
        return false;
    const NefModel model = (NefModel)nef_setting(nef, "model")->number;
    const double tau_steps = nef_setting(nef, "tau")->number / NEF_STEP_S;
    const NefLif lif = {
        .neurons = nef_neurons(nef, 100 * terms->input_count),
        .dimensions = terms->input_count,
        .terms = terms->output_count,
        .radius = tuning->radius,
        .context = self,
        .points = tuning->points,
        /* Steady spikes leave a ripple in a synapse, which is the noise to allow for. */
        .regularisation = fmax(0.08 / tau_steps / (tuning->rates_hz[1] * NEF_STEP_S), 0.006),
        .decode = decode,
        .sample = sample,
        .encoder = encoder,
        .intercept = intercept,
        .top_rate_hz = top_rate_hz,
        .membrane_s = tuning->membrane_s,
        .refractory_s = tuning->refractory_s,
        .learns = self->fixed + INHIBIT > terms->input_count,
        .summed_steps = tau_steps,
        .motion = motion,
        .lag_steps = 1,
    };
    self->nef = nef;
    self->spiking = model == NEF_SPIKING;
    self->keep = exp(-1 / tau_steps);
    self->state = nef_state(nef, 1, sizeof *self->state);
    self->out = nef_state(nef, terms->output_count, sizeof(double));
    self->last = nef_state(nef, terms->output_count, sizeof(double));
    self->neurons = self->state && self->out && self->last ? nef_lif(nef, &lif) : NULL;
    self->wiring = (BasinWiring){sizeof(BasinWiring), lif.neurons, wire};
    return self->neurons && add_warnings(nef, self, lif.learns, model == NEF_IDEAL) &&
           (model == NEF_IDEAL || nef_offer(nef, BASIN_EXTENSION_WIRING, &self->wiring));
}

static void destroy(void* instance)
{
    terms_free(&((Population*)instance)->terms);
}

/* Another start for the synapses, so that a loop sets off another way. */
static void vary(void* instance, NefRandom* random)
{
    const Population* self = instance;
    double x[MOST_INPUTS];
    nef_direction(random, self->terms.input_count, x);
    const double length = nef_uniform(random, 0, 0.9);
    for (uint32_t d = 0; d < self->terms.input_count; d++)
        x[d] *= length * self->tuning.radius[d];
    decode(self, x, self->out);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Population),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .destroy = destroy,
                                       .vary = vary,
                                       .prompt = true};
    return nef_create(&network, config, error);
}

static bool names_input(const BasinValue* values, const char* name)
{
    return terms_list_has(values[0].text, name);
}

static const BasinNeed needs[] = {NEF_NEEDS};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "population",
    .about = "Spiking neurons that encode a vector, decode any functions of it, and can learn.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {.inputs = inputs, .input_count = BASIN_COUNT(inputs)},
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .names_input = names_input,
    .hidden_prefix = "neural_",
    BASIN_NEEDS(needs),
};
