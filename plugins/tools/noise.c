/* White noise, from the generator SplitMix64 (Steele, Lea and Flood 2014). */
#include "tools/tool.h"

static const BasinSetting settings[] = {
    {.name = "seed",
     .type = BASIN_INTEGER,
     .min = 0,
     .max = 0x1p53,
     .help = "the random draw; by default from --seed and the node's name"},
};

static const BasinPort outputs[] = {
    {.name = "out", .min = -1, .max = 1, .help = "white, and spread evenly over its range"},
};

typedef struct Noise {
    uint64_t start, state;
} Noise;

static void* create(const BasinConfig* config, BasinError* error)
{
    Noise* self = tool_new(sizeof *self, error);
    const BasinValue* seed = config->settings;
    if (self)
        self->start = self->state = seed->present ? (uint64_t)seed->number : config->seed;
    return self;
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    (void)in;
    Noise* self = instance;
    for (uint32_t i = 0; i < frames; i++) {
        uint64_t bits = self->state += 0x9e3779b97f4a7c15;
        bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
        out->samples[i] = (float)(((double)(bits >> 40) + 0.5) * 0x1p-23 - 1);
    }
}

static void reset(void* instance)
{
    Noise* self = instance;
    self->state = self->start;
}

static void copy_state(void* to, const void* from)
{
    *(Noise*)to = *(const Noise*)from;
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "noise",
    .about = "White noise, which is the same for the same seed.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {.outputs = outputs, .output_count = BASIN_COUNT(outputs)},
    .create = create,
    .destroy = free,
    .run = run,
    .reset = reset,
    .copy_state = copy_state,
};
