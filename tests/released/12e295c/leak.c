/* The source of leak-x86_64.bin: two neurons with x' = in - x / tau and y' = x - y. It uses what
   echo.c leaves out of plugin.h. */
#include <basin/plugin.h>

#include <stdlib.h>
#include <string.h>

enum { IN, CLEAR };
enum { X, SEED, BLOCK, STEADY, OUTPUTS };

static const BasinSetting settings[] = {{"tau", "s", "of x", BASIN_NUMBER, 0.01, 10, "1", NULL}};
static const BasinPort inputs[] = {
    [IN] = {"in", NULL, "the drive", BASIN_SIGNAL, 0, 0, 2, 0, 0},
    [CLEAR] = {"clear", NULL, "holds x at 0", BASIN_TRIGGER, 0, 1, 0, 0, 0},
};
static const BasinPort outputs[] = {
    [X] = {"x", NULL, "the first neuron", BASIN_SIGNAL, 0, 4, 0, 0.5, 2},
    [SEED] = {"seed", NULL, "the seed's last 16 bits, as a share", BASIN_CYCLIC, 0, 1, 0, 0, 0},
    [BLOCK] = {"block", NULL, "1 if the block is within max_frames", BASIN_STEPPED, 0, 1, 0, 0, 0},
    [STEADY] = {"steady", NULL, "1 if `in` is flagged constant", BASIN_STEPPED, 0, 1, 0, 0, 0},
};

typedef struct Leak {
    double x, y, tau_s, dt_s, seed;
    uint32_t max_frames;
    BasinWatcher watcher;
    void* data;
} Leak;

static void* create(const BasinConfig* config, BasinError* error)
{
    const Leak* twin = basin_twin(config);
    Leak* self = basin_is_abandoned(config) || strcmp(config->plugin->name, "leak") != 0
                     ? NULL
                     : calloc(1, sizeof *self);
    if (!self) {
        strcpy(error->message, "it was not built");
        return NULL;
    }
    self->tau_s = twin ? twin->tau_s : config->settings[0].number;
    self->dt_s = 1 / config->sample_rate_hz;
    self->seed = (double)(config->seed & 0xffff) / 0x10000;
    self->max_frames = config->max_frames;
    return self;
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Leak* self = instance;
    for (uint32_t k = 0; k < frames; k++) {
        const double values[OUTPUTS] = {self->x, self->seed, frames <= self->max_frames,
                                        in[IN].flags & BASIN_INPUT_CONSTANT};
        for (int i = 0; i < OUTPUTS; i++)
            out[i].samples[k] = out[i].flags & BASIN_OUTPUT_UNUSED ? 0 : (float)values[i];
        if (self->watcher)
            self->watcher(self->data, 0, 2, (float[]){(float)self->x, (float)self->y});
        self->y += (self->x - self->y) * self->dt_s;
        self->x += (in[IN].samples[k] - self->x / self->tau_s) * self->dt_s;
        if (in[CLEAR].samples[k] > 0.5f)
            self->x = 0;
    }
}

static void reset(void* instance)
{
    Leak* self = instance;
    self->x = self->y = 0;
}

static void watch(void* instance, BasinWatcher watcher, void* data)
{
    Leak* self = instance;
    self->watcher = watcher;
    self->data = data;
}

static bool fill(void* instance, const double* in, double* weights, double* bias)
{
    memcpy(weights, (double[]){1 - 1 / ((Leak*)instance)->tau_s, 0, 1, 0}, 4 * sizeof(double));
    bias[0] = in[IN];
    bias[1] = 0;
    return true;
}

static void bounds(void* instance, const double* in, double* low, double* high)
{
    high[0] = high[1] = 1 + 2 * fabs(in[IN]) * ((Leak*)instance)->tau_s;
    low[0] = low[1] = -high[0];
}

static void slope(void* instance, const double* in, const double* x, double* dx)
{
    dx[0] = in[IN] - x[0] / ((Leak*)instance)->tau_s;
    dx[1] = x[0] - x[1];
}

/* These neurons get half of the drive. */
static void neural_slope(void* instance, const double* in, const double* x, double* dx)
{
    slope(instance, (double[]){in[IN] / 2}, x, dx);
}

static void state(void* instance, const double* in, double* x)
{
    (void)in;
    x[0] = ((Leak*)instance)->x;
    x[1] = ((Leak*)instance)->y;
}

static const void* extension(void* instance, const char* name)
{
    (void)instance;
    static const char* const names[] = {"x", "y"};
    static const double ramp[] = {3, 4, 5};
    static const BasinView view = {"ramp", "Three values", "place", -1, 7, 1, 3, ramp};
    static const BasinActivity activity = {sizeof activity, 2, false, watch};
    static const BasinWeights weights = {sizeof weights, 2, fill};
    static const BasinFlow flow = {sizeof flow, 2, names, bounds, slope, neural_slope, state};
    static const BasinKernel kernel = {sizeof kernel, "abacus"};
    static const BasinViews views = {sizeof views, 1, &view};
    return strcmp(name, BASIN_EXTENSION_ACTIVITY) == 0  ? (const void*)&activity
           : strcmp(name, BASIN_EXTENSION_WEIGHTS) == 0 ? (const void*)&weights
           : strcmp(name, BASIN_EXTENSION_FLOW) == 0    ? (const void*)&flow
           : strcmp(name, BASIN_EXTENSION_KERNEL) == 0  ? (const void*)&kernel
           : strcmp(name, BASIN_EXTENSION_VIEWS) == 0   ? (const void*)&views
                                                        : NULL;
}

/* A host that looks beyond `struct_size` for a newer callback finds abort(). */
__attribute__((visibility("default"))) const struct {
    BasinPlugin plugin;
    void (*beyond[8])(void);
} descriptor __asm__("basin_plugin") = {
    {
        BASIN_PLUGIN_HEADER,
        .name = "leak",
        .about = "Two leaky neurons in a row.",
        .settings = settings,
        .setting_count = BASIN_COUNT(settings),
        .ports = {inputs, BASIN_COUNT(inputs), outputs, BASIN_COUNT(outputs)},
        .create = create,
        .destroy = free,
        .run = run,
        .reset = reset,
        .extension = extension,
    },
    {abort, abort, abort, abort, abort, abort, abort, abort},
};
