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
    [IN] =    {"in", NULL, "background current; by default it switches on above -1.70 and off below -4.30", BASIN_SIGNAL, -1000, 1000, -3, 0, 0},
    [W] =     {"w", NULL, "weight of the synapse onto itself; above 1/60 it has hysteresis", BASIN_SIGNAL, -2, 2, 0.05, 0, 0},
    [NOISE] = RATE_INPUT_NOISE,
    [RESET] = RATE_INPUT_RESET,
    [SPEED] = NEF_INPUT_SPEED,
};

static const BasinPort outputs[] = {
    {"out", "Hz", "the firing rate", BASIN_SIGNAL, 0, 120, 0, 1.0 / 60, 60},
};
/* clang-format on */

static void slope(const void* self, const double* in, const double* r, double* slope)
{
    (void)self;
    slope[0] = -r[0] + 60 * (1 + tanh(in[W] * r[0] + in[IN]));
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
    static const RateModel model = {1, NOISE, slope, weights, names, bounds};
    return rate_build(nef, self, &model);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Rate), .build = build, .step = rate_step, .show = rate_show};
    return nef_create(&network, config, error);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "autapse",
    .about = "A rate neuron that excites itself: a switch with hysteresis.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {inputs, BASIN_COUNT(inputs), outputs, BASIN_COUNT(outputs)},
    .create = create,
    NEF_CALLBACKS,
};
