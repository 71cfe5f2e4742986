/* A Hopfield network: stored patterns are attractors, so a damaged one is mended.
 *
 * patterns.c has the learning rules, network.c the updates, and scan.c turns the state into sound.
 *
 * It keeps its own time, and not the kit's clock: bits jump and must not be interpolated, and a
 * load shows in the very sample of its gate. */
#include "network.h"
#include "scan.h"

#include <stdio.h>
#include <string.h>

enum { CUE, GATE, CORRUPT, SCRAMBLE, PITCH, NOISE, SPEED, INPUTS /* the kit reads the rest */ };
enum { OUT, OVERLAP, MATCH, ENERGY, OUTPUTS };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "neurons", .type = BASIN_INTEGER, .min = MIN_NEURONS, .max = MAX_NEURONS,
     .help = "size of the network: 64, or the length of the patterns"},
    {.name = "count", .type = BASIN_INTEGER, .min = 1, .max = MAX_PATTERNS,
     .help = "how many random patterns to store: 4, unless patterns are given"},
    {.name = "patterns", .type = BASIN_TEXT,
     .help = "what to store: a row of X and . for each pattern"},
    {.name = "rule", .type = BASIN_WORD, .fallback = "hebb", .words = "hebb|storkey",
     .help = "how the weights are learnt; storkey holds more"},
    {.name = "update", .type = BASIN_WORD, .fallback = "async", .words = "async|sync|continuous",
     .help = "one neuron at a time, all at once, or as firing rates"},
    NEF_SETTING_SEED,
    NEF_SETTING_UNITS,
};

static const BasinPort inputs[] = {
    [CUE] =      {.name = "cue", .kind = BASIN_STEPPED, .min = 0, .max = MAX_PATTERNS - 1,
                  .help = "a pattern's number, from 0"},
    [GATE] =     {.name = "gate", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                  .help = "a rising edge loads the cued pattern"},
    [CORRUPT] =  {.name = "corrupt", .min = 0, .max = 1, .fallback = 0.1,
                  .help = "the share of the bits that a load flips"},
    [SCRAMBLE] = {.name = "scramble", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                  .help = "a rising edge loads a random state"},
    [PITCH] =    {.name = "pitch", .unit = "Hz", .min = 0, .max = 8000, .fallback = 110,
                  .help = "scans of the state a second, whatever the speed"},
    [NOISE] =    {.name = "noise", .min = 0, .max = 100,
                  .help = "with update=continuous, the sigma of white noise"},
    [SPEED] =    NEF_INPUT_SPEED,
    NEF_INPUT_RESET,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [OUT] =     {.name = "out", .min = -2, .max = 2, .scale = 0.5,
                 .help = "the state, scanned as a wavetable"},
    [OVERLAP] = {.name = "overlap", .min = -1, .max = 1, .scale = 1,
                 .help = "with the cued pattern: 1 is the pattern, -1 its inverse"},
    [MATCH] =   {.name = "match", .kind = BASIN_STEPPED, .min = 0, .max = MAX_PATTERNS - 1,
                 .scale = 1, .help = "the pattern that differs in the fewest bits"},
    [ENERGY] =  {.name = "energy", .min = -32, .max = 0, .scale = 0.0625, .offset = -16,
                 .help = "with update=async, only a load raises it"},
};
/* clang-format on */

/* A continuous step takes N^2 products. Beyond this many the model slows down, so that no speed
   makes a sample cost without bound. */
#define MAX_PRODUCTS_PER_S 1e9

typedef struct Hopfield {
    Nef* nef;
    Network network;
    Scanner* scan;
    BasinPort inputs[BASIN_COUNT(inputs)], outputs[OUTPUTS];
    BasinWeights weights;
    BasinImpose impose;
    bool audio_units;
    double rate_hz, max_steps_per_s;
    float* activity;
    struct Schedule {
        double due; /* steps */
        bool high[INPUTS];
        bool moved; /* since the scan last saw the state */
    } * progress;
} Hopfield;

static uint32_t cued(const Hopfield* self, const double* in)
{
    return (uint32_t)(fmin(fmax(in[CUE], 0), self->network.patterns.count - 1) + 0.5);
}

static bool rises(const Hopfield* self, const double* in, int port)
{
    const bool was_high = self->progress->high[port];
    self->progress->high[port] = in[port] > 0.5;
    return self->progress->high[port] && !was_high;
}

static void load(const Hopfield* self, const double* in)
{
    const bool gate = rises(self, in, GATE), scramble = rises(self, in, SCRAMBLE);
    if (gate) {
        /* A half rounds up, even if the port's 32 bits have left it a little short. */
        const double flips = in[CORRUPT] * (1 + 0x1p-23) * self->network.patterns.neurons;
        network_load(&self->network, cued(self, in), (uint32_t)lround(flips));
    } else if (scramble)
        network_scramble(&self->network);
    else
        return;
    self->progress->due = 0;
    self->progress->moved = true;
}

static void show(const Hopfield* self, const double* in, double* out)
{
    const Network* network = &self->network;
    out[OVERLAP] = network->dots[cued(self, in)] / network->patterns.neurons;
    out[MATCH] = network->status->match;
    out[ENERGY] = network->status->energy / network->patterns.neurons;
}

static double sound(const Hopfield* self, const double* in)
{
    if (self->progress->moved)
        scan_aim(self->scan, self->network.x);
    self->progress->moved = false;
    return scan_next(self->scan, in[PITCH]);
}

static void report(const Hopfield* self)
{
    for (uint32_t i = 0; i < self->network.patterns.neurons; i++)
        self->activity[i] = (float)self->network.x[i];
    nef_report(self->nef, 0, self->network.patterns.neurons, self->activity);
}

static void advance(const Hopfield* self, const double* in)
{
    struct Schedule* progress = self->progress;
    const double steps_per_s = in[SPEED] * network_steps_per_s(&self->network);
    progress->due +=
        (steps_per_s < self->max_steps_per_s ? steps_per_s : self->max_steps_per_s) / self->rate_hz;
    while (progress->due >= 1) {
        progress->due -= 1;
        progress->moved |= network_step(&self->network, in[NOISE]);
        if (nef_is_watched(self->nef))
            report(self);
    }
}

static void run(void* instance, const BasinInput* from, const BasinOutput* to, uint32_t frames)
{
    const Hopfield* self = instance;
    double in[INPUTS] = {0}, out[OUTPUTS] = {0};
    int moving[INPUTS], moving_count = 0, shown = OUT + 1;
    for (int i = 0; i < INPUTS; i++) {
        in[i] = basin_clamp(&self->inputs[i], (double)from[i].samples[0]);
        if (!(from[i].flags & BASIN_INPUT_CONSTANT))
            moving[moving_count++] = i;
    }
    for (int i = shown; i < OUTPUTS; i++)
        shown = to[i].flags & BASIN_OUTPUT_UNUSED ? shown : OUTPUTS;
    for (uint32_t frame = 0; frame < frames; frame++) {
        for (const int* i = moving; i < moving + moving_count; i++)
            in[*i] = basin_clamp(&self->inputs[*i], (double)from[*i].samples[frame]);
        load(self, in);
        if (shown == OUTPUTS)
            show(self, in, out);
        out[OUT] = to[OUT].flags & BASIN_OUTPUT_UNUSED ? 0 : sound(self, in);
        for (int i = 0; i < shown; i++) {
            const BasinPort* port = &self->outputs[i];
            to[i].samples[frame] =
                (float)(self->audio_units ? (out[i] - port->offset) * port->scale : out[i]);
        }
        advance(self, in);
    }
}

static void impose(void* instance, const uint8_t* bits)
{
    const Hopfield* self = nef_self(instance);
    network_impose(&self->network, bits);
    self->progress->due = 0;
    self->progress->moved = true;
}

static bool fill_weights(void* instance, const double* in, double* weights, double* bias)
{
    (void)in;
    const Network* network = &((const Hopfield*)nef_self(instance))->network;
    const size_t n = network->patterns.neurons;
    for (size_t i = 0; i < n * n; i++)
        weights[i] = network->weights[i] / (double)n;
    memset(bias, 0, n * sizeof *bias);
    return true;
}

static void flow_bounds(const void* instance, const double* in, double* low, double* high)
{
    (void)in;
    for (uint32_t i = 0; i < ((const Hopfield*)instance)->network.patterns.neurons; i++) {
        low[i] = -1.5;
        high[i] = 1.5;
    }
}

static void flow_slope(const void* instance, const double* in, const double* x, double* slope)
{
    (void)in;
    network_slope(&((const Hopfield*)instance)->network, x, slope);
}

static void flow_state(const void* instance, const double* in, double* x)
{
    (void)in;
    const Network* network = &((const Hopfield*)instance)->network;
    memcpy(x, network->x, network->patterns.neurons * sizeof *x);
}

static bool offer_flow(Nef* nef, uint32_t neurons)
{
    char(*texts)[12] = nef_memory(nef, neurons, sizeof *texts);
    const char** names = (const char**)nef_memory(nef, neurons, sizeof *names);
    if (!texts || !names)
        return false;
    for (uint32_t i = 0; i < neurons; i++) {
        snprintf(texts[i], sizeof texts[i], "x%u", i);
        names[i] = texts[i];
    }
    nef_offer_flow(nef, (NefFlow){.dimensions = neurons,
                                  .names = names,
                                  .bounds = flow_bounds,
                                  .slope = flow_slope,
                                  .state = flow_state});
    return true;
}

static bool offer_extensions(Nef* nef, Hopfield* self)
{
    const Patterns* patterns = &self->network.patterns;
    nef_offer_activity(nef, patterns->neurons, false);
    self->weights = (BasinWeights){
        .struct_size = sizeof(BasinWeights), .neurons = patterns->neurons, .fill = fill_weights};
    self->impose = (BasinImpose){sizeof(BasinImpose), patterns->neurons, impose};
    return nef_offer(nef, BASIN_EXTENSION_WEIGHTS, &self->weights) &&
           nef_offer(nef, BASIN_EXTENSION_IMPOSE, &self->impose) &&
           nef_add_view(nef, (BasinView){.name = "patterns",
                                         .about = "The stored patterns, one to a row",
                                         .rows = patterns->count,
                                         .columns = patterns->neurons,
                                         .values = patterns->bits}) &&
           (self->network.update != CONTINUOUS || offer_flow(nef, patterns->neurons));
}

/* The energy's span is from the deepest stored pattern up to a random state, at 0. */
static void fit_ports(Nef* nef, Hopfield* self)
{
    const Patterns* patterns = &self->network.patterns;
    double lowest = -0.5;
    for (size_t k = 0; k < patterns->count; k++)
        lowest =
            fmin(lowest, network_energy(&self->network, patterns->bits + k * patterns->neurons));
    memcpy(self->inputs, inputs, sizeof inputs);
    memcpy(self->outputs, outputs, sizeof outputs);
    self->inputs[CUE].max = self->outputs[MATCH].max = patterns->count - 1;
    self->inputs[PITCH].max = fmin(inputs[PITCH].max, self->rate_hz / 2);
    self->inputs[PITCH].fallback = fmin(inputs[PITCH].fallback, self->inputs[PITCH].max);
    self->outputs[ENERGY].min = lowest;
    self->outputs[ENERGY].offset = lowest / 2;
    self->outputs[ENERGY].scale = -2 / lowest;
    nef_set_ports(nef, (BasinPorts){.inputs = self->inputs,
                                    .input_count = BASIN_COUNT(inputs),
                                    .outputs = self->outputs,
                                    .output_count = OUTPUTS});
}

static void vary(void* instance, NefRandom* random)
{
    const Hopfield* self = instance;
    self->network.status->random = *random;
    network_scramble(&self->network);
}

static bool build(Nef* nef, void* instance)
{
    Hopfield* self = instance;
    if (!network_build(nef, &self->network))
        return false;
    const uint32_t neurons = self->network.patterns.neurons;
    self->nef = nef;
    self->audio_units = strcmp(nef_setting(nef, "units")->text, "audio") == 0;
    self->rate_hz = nef_config(nef)->sample_rate_hz;
    self->max_steps_per_s =
        self->network.update == CONTINUOUS ? MAX_PRODUCTS_PER_S / neurons / neurons : HUGE_VAL;
    self->scan = scan_new(nef, neurons);
    self->activity = nef_memory(nef, neurons, sizeof *self->activity);
    self->progress = nef_state(nef, 1, sizeof *self->progress);
    if (!self->scan || !self->activity || !self->progress)
        return false;
    self->progress->moved = true;
    fit_ports(nef, self);
    return offer_extensions(nef, self);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Hopfield), .build = build, .run = run, .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {{"noise", "update", "continuous"}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "hopfield",
    .about = "A Hopfield network: a damaged waveform falls back into a stored one.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
