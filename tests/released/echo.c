/* The source of echo-x86_64.bin: a delay with a curve, and one output for each gain. */
#include <basin/expr.h>
#include <basin/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DELAY, OFFSET, SIGN, GAINS, CURVE };
enum { IN, LEVEL };
enum { MAX_DELAY = 1000, MAX_TAPS = 3 };

static const BasinSetting settings[] = {
    [DELAY] = {"delay", "frames", "how late", BASIN_INTEGER, 1, MAX_DELAY, "3", NULL},
    [OFFSET] = {"offset", NULL, "added", BASIN_NUMBER, 0, 0, NULL, NULL},
    [SIGN] = {"sign", NULL, "of the outputs", BASIN_WORD, 0, 0, "plus", "plus|minus"},
    [GAINS] = {"gains", NULL, "one for each output", BASIN_LIST, -9, 9, "1", NULL},
    [CURVE] = {"curve", NULL, "an expression of x and rate", BASIN_TEXT, 0, 0, "x", NULL},
};
static const BasinPort inputs[] = {
    [IN] = {"in", NULL, "the sound", BASIN_SIGNAL, 0, 0, 0, 0, 0},
    [LEVEL] = {"level", "V", "scales it", BASIN_STEPPED, 0, 2, 1, 0, 0},
};
static const BasinPort outputs[MAX_TAPS] = {{.name = "a"}, {.name = "b"}, {.name = "c"}};

typedef struct Line {
    float samples[MAX_DELAY];
    uint32_t next;
} Line;

typedef struct Echo {
    const BasinExprApi* api;
    BasinExpr* curve;
    BasinPorts ports;
    uint32_t delay;
    double rate_hz, offset, gains[MAX_TAPS];
    Line line;
} Echo;

static void* refuse(BasinError* error, const char* setting, const char* message)
{
    snprintf(error->message, sizeof error->message, "%s", message);
    error->setting = setting;
    return NULL;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    const BasinValue* values = config->settings;
    if (values[GAINS].count > MAX_TAPS)
        return refuse(error, "gains", "too many gains");
    const BasinExprApi* api = config->service(BASIN_SERVICE_EXPR);
    BasinExprError mistake;
    BasinExpr* curve = api->compile(values[CURVE].text, (const char*[]){"x", "rate"}, 2, &mistake);
    if (!curve)
        return refuse(error, "curve", mistake.message);
    Echo* self = api->uses(curve, 0) ? malloc(sizeof *self) : NULL;
    if (!self) {
        api->destroy(curve);
        return refuse(error, "curve", "the curve ignores x");
    }
    *self = (Echo){
        .api = api,
        .curve = curve,
        .ports = {inputs, BASIN_COUNT(inputs), outputs, values[GAINS].count},
        .delay = (uint32_t)values[DELAY].number,
        .rate_hz = config->sample_rate_hz,
        .offset = values[OFFSET].present ? values[OFFSET].number : 0,
    };
    for (uint32_t i = 0; i < values[GAINS].count; i++)
        self->gains[i] = values[GAINS].list[i] * (1 - 2 * values[SIGN].number);
    return self;
}

static void destroy(void* instance)
{
    Echo* self = instance;
    self->api->destroy(self->curve);
    free(self);
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Echo* self = instance;
    for (uint32_t k = 0; k < frames; k++) {
        float* slot = &self->line.samples[self->line.next];
        const double late = self->api->evaluate(self->curve, (double[]){*slot, self->rate_hz});
        *slot = (float)(in[IN].samples[k] * basin_clamp(&inputs[LEVEL], in[LEVEL].samples[k]));
        self->line.next = (self->line.next + 1) % self->delay;
        for (uint32_t i = 0; i < self->ports.output_count; i++)
            out[i].samples[k] = (float)(self->gains[i] * late + self->offset);
    }
}

static void reset(void* instance)
{
    ((Echo*)instance)->line = (Line){0};
}

static const BasinPorts* get_ports(const void* instance)
{
    return &((const Echo*)instance)->ports;
}

static uint32_t latency(const void* instance)
{
    return ((const Echo*)instance)->delay;
}

static void copy_state(void* to, const void* from)
{
    ((Echo*)to)->line = ((const Echo*)from)->line;
}

static void rates(void* instance, double stimulus, double* rates_hz)
{
    (void)instance;
    rates_hz[0] = 100 + 100 * stimulus;
    rates_hz[1] = 7;
}

static const void* extension(void* instance, const char* name)
{
    (void)instance;
    static const BasinTuning tuning = {sizeof tuning, 2, "push", rates};
    return strcmp(name, BASIN_EXTENSION_TUNING) == 0 ? &tuning : NULL;
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "echo",
    .about = "A delay with a curve.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .create = create,
    .destroy = destroy,
    .run = run,
    .reset = reset,
    .get_ports = get_ports,
    .latency = latency,
    .copy_state = copy_state,
    .extension = extension,
};
