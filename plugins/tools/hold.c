/* A sample-and-hold, and a quantiser that snaps what it takes to the notes of a scale. */
#include "tools/tool.h"

enum { IN, GATE };
enum { OCTAVE = 12 };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "scale", .unit = "semitones", .type = BASIN_LIST, .min = -128, .max = 128,
     .help = "the notes of an octave to snap to, such as [0, 3, 5, 7, 10]"},
};

static const BasinPort inputs[] = {
    [IN] =   {.name = "in", .kind = BASIN_STEPPED, .help = "a value, or with a scale a note's number"},
    [GATE] = {.name = "gate", .kind = BASIN_TRIGGER,
              .help = "a rising edge takes the input; if nothing is connected, every frame does"},
};
/* clang-format on */

static const BasinPort outputs[] = {
    {.name = "out", .kind = BASIN_STEPPED, .help = "what it took last; 0 at first"}};

typedef struct Held {
    float taken, value;
    bool high, begun;
} Held;

typedef struct Hold {
    Held held;
    bool gated;
    uint32_t count;
    double scale[];
} Hold;

static void* create(const BasinConfig* config, BasinError* error)
{
    const BasinValue* scale = config->settings;
    Hold* self = tool_new(sizeof *self + scale->count * sizeof(double), error);
    if (!self)
        return NULL;
    const BasinDrive gate = basin_drive(config, inputs[GATE].name);
    self->gated = gate.kind != BASIN_DRIVE_NONE || gate.playable;
    for (; self->count < scale->count; self->count++)
        self->scale[self->count] = scale->list[self->count];
    return self;
}

/* Of two that are equally near, the higher. */
static double snap(const Hold* self, double value)
{
    double best = value;
    for (uint32_t i = 0; i < self->count; i++) {
        const double note =
            self->scale[i] + OCTAVE * floor((value - self->scale[i]) / OCTAVE + 0.5);
        const double nearer = fabs(best - value) - fabs(note - value);
        if (!i || nearer > 0 || (nearer == 0 && note > best))
            best = note;
    }
    return best;
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Hold* self = instance;
    Held* held = &self->held;
    for (uint32_t i = 0; i < frames; i++) {
        const bool high = in[GATE].samples[i] > 0.5F;
        const float value = in[IN].samples[i];
        if (self->gated ? high && !held->high : !held->begun || value != held->taken)
            *held =
                (Held){.taken = value, .value = (float)snap(self, (double)value), .begun = true};
        held->high = high;
        out->samples[i] = held->value;
    }
}

static void reset(void* instance)
{
    ((Hold*)instance)->held = (Held){0};
}

static void copy_state(void* to, const void* from)
{
    ((Hold*)to)->held = ((const Hold*)from)->held;
}

static bool alike(const void* a, const void* b)
{
    return ((const Hold*)a)->gated == ((const Hold*)b)->gated;
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "hold",
    .about = "A sample-and-hold that can snap to the notes of a scale.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    .destroy = free,
    .run = run,
    .reset = reset,
    .copy_state = copy_state,
    .alike = alike,
};
