#include <basin/plugin.h>
#include <stdlib.h>

static const BasinPort inputs[] = {
    {.name = "in", .help = "the sound"},
    {.name = "drive", .help = "gain before the curve", .min = 0, .max = 20, .fallback = 2},
};
static const BasinPort outputs[] = {{.name = "out", .help = "the sound, saturated"}};

static void* create(const BasinConfig* config, BasinError* error)
{
    return malloc(1); /* it has no state, and NULL would mean failure */
}

static void run(void* self, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    for (uint32_t i = 0; i < frames; i++)
        out[0].samples[i] = tanh(basin_clamp(&inputs[1], in[1].samples[i]) * in[0].samples[i]);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "saturate",
    .about = "A soft clipper.",
    .ports = {inputs, BASIN_COUNT(inputs), outputs, BASIN_COUNT(outputs)},
    .create = create,
    .destroy = free,
    .run = run,
};
