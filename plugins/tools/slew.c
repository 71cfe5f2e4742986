/* A one-pole lag with one time constant for rising and another for falling.
 *
 *     out' = (in - out) / (rise if in > out, else fall)
 *
 * Of a gate that is an envelope, of abs(sound) a follower, and of a pitch a glide. */
#include "tools/tool.h"

enum { IN, RISE, FALL };

/* clang-format off */
static const BasinPort inputs[] = {
    [IN] =   {.name = "in", .help = "what it follows, from 0"},
    [RISE] = {.name = "rise", .unit = "s", .min = 0, .max = 1000, .fallback = 0.01,
              .help = "in which it goes 63% of the way up"},
    [FALL] = {.name = "fall", .unit = "s", .min = 0, .max = 1000, .fallback = 0.1,
              .help = "in which it goes 63% of the way down"},
};
/* clang-format on */

static const BasinPort outputs[] = {{.name = "out", .help = "the input, slowed"}};

typedef struct Lag {
    float time_s;
    double keep; /* of the distance, in a frame */
} Lag;

typedef struct Slew {
    double rate_hz, value;
    Lag rise, fall;
} Slew;

static void* create(const BasinConfig* config, BasinError* error)
{
    Slew* self = tool_new(sizeof *self, error);
    if (self)
        self->rate_hz = config->sample_rate_hz;
    return self;
}

static double keep_for(const Slew* self, Lag* lag, float time_s)
{
    if (time_s != lag->time_s) {
        const double frames = basin_clamp(&inputs[RISE], (double)time_s) * self->rate_hz;
        *lag = (Lag){.time_s = time_s, .keep = frames > 0 ? exp(-1 / frames) : 0};
    }
    return lag->keep;
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Slew* self = instance;
    for (uint32_t i = 0; i < frames; i++) {
        const double target = (double)in[IN].samples[i];
        const double keep = target > self->value ? keep_for(self, &self->rise, in[RISE].samples[i])
                                                 : keep_for(self, &self->fall, in[FALL].samples[i]);
        self->value = target + keep * (self->value - target);
        out->samples[i] = (float)self->value;
    }
}

static void reset(void* instance)
{
    ((Slew*)instance)->value = 0;
}

static void copy_state(void* to, const void* from)
{
    ((Slew*)to)->value = ((const Slew*)from)->value;
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "slew",
    .about = "A lag that rises and falls at its own speeds: an envelope, a follower or a glide.",
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    .destroy = free,
    .run = run,
    .reset = reset,
    .copy_state = copy_state,
};
