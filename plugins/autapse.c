/* A neuron that excites itself (Lanine 2024, section 1).
 *
 *     r' = -r + 60 (1 + tanh(w r + in)) */
#include <basin/rate.h>

enum { IN, W, NOISE, RESET, SPEED };

/* clang-format off */
static const BasinSetting settings[] = {
    RATE_SETTINGS("0", "the first rate, in Hz"),
};

/* `in` is a parameter so that it counts from the very first step. Its range is far beyond
   saturation. */
static const BasinPort inputs[] = {
    [IN] =    {.name = "in", .min = -1000, .max = 1000, .fallback = -3,
               .help = "background current; "
                       "by default it switches on above -1.70 and off below -4.30"},
    [W] =     {.name = "w", .min = -2, .max = 2, .fallback = 0.05,
               .help = "weight of the synapse onto itself; above 1/60 it has hysteresis"},
    [NOISE] = RATE_INPUT_NOISE,
    [RESET] = RATE_INPUT_RESET,
    [SPEED] = NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    {.name = "out", .unit = "Hz", .min = 0, .max = 120, .scale = 1.0 / 60, .offset = 60,
     .help = "the firing rate"},
};
/* clang-format on */

static void slope(const void* self, const double* in, const double* r, double* slope)
{
    (void)self;
    slope[0] = -r[0] + rate_logistic(120, -2 * in[W] * r[0] - 2 * in[IN]);
}

static void weights(const void* self, const double* in, double* weights, double* bias)
{
    (void)self;
    weights[0] = in[W];
    bias[0] = in[IN];
}

/* A fixed point is a value of the sigmoid, so it lies within 0..120. */
static void bounds(const void* self, const double* in, double* low, double* high)
{
    (void)self;
    (void)in;
    low[0] = -10;
    high[0] = 130;
}

static bool build(Nef* nef, void* self)
{
    static const char* const names[] = {"r"};
    static const RateModel model = {.neurons = 1,
                                    .noise = NOISE,
                                    .slope = slope,
                                    .weights = weights,
                                    .names = names,
                                    .bounds = bounds};
    return rate_build(nef, self, &model);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Rate),
                                       .build = build,
                                       .step = rate_step,
                                       .show = rate_show,
                                       .vary = rate_vary};
    return nef_create(&network, config, error);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "autapse",
    .about = "A rate neuron that excites itself: a switch with hysteresis.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 1,
};
