/* Two neurons that excite each other (Lanine 2024, section 2).
 *
 *     x' = -x + f(w2 y + in)
 *     y' = -y + f(w1 x + in)        f(s) = 50 / (1 + exp(-s)) */
#include <basin/rate.h>

enum { IN, W1, W2, NOISE, RESET, SPEED };
enum { X, Y };

/* clang-format off */
static const BasinSetting settings[] = {
    RATE_SETTINGS("0,0", "the first x and y, in Hz"),
};

/* `in` is a parameter so that it counts from the very first step. Its range is far beyond
   saturation. */
static const BasinPort inputs[] = {
    [IN] =    {.name = "in", .min = -1000, .max = 1000, .fallback = -10,
               .help = "background current; "
                       "by default both switch on above -3.94 and off below -16.06"},
    [W1] =    {.name = "w1", .min = -10, .max = 10, .fallback = 0.4,
               .help = "weight from x to y; below 0 it inhibits"},
    [W2] =    {.name = "w2", .min = -10, .max = 10, .fallback = 0.4, .help = "weight from y to x"},
    [NOISE] = RATE_INPUT_NOISE,
    [RESET] = RATE_INPUT_RESET,
    [SPEED] = NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [X] = {.name = "x", .unit = "Hz", .min = 0, .max = 50, .scale = 1.0 / 25, .offset = 25,
           .help = "the first neuron's firing rate"},
    [Y] = {.name = "y", .unit = "Hz", .min = 0, .max = 50, .scale = 1.0 / 25, .offset = 25,
           .help = "the second neuron's"},
};
/* clang-format on */

static double f(double s)
{
    return rate_logistic(50, -s);
}

static void slope(const void* self, const double* in, const double* r, double* slope)
{
    (void)self;
    slope[X] = -r[X] + f(in[W2] * r[Y] + in[IN]);
    slope[Y] = -r[Y] + f(in[W1] * r[X] + in[IN]);
}

static void weights(const void* self, const double* in, double* weights, double* bias)
{
    (void)self;
    weights[2 * X + X] = weights[2 * Y + Y] = 0;
    weights[2 * X + Y] = in[W2];
    weights[2 * Y + X] = in[W1];
    bias[X] = bias[Y] = in[IN];
}

/* A fixed point is made of values of f, so it lies within 0..50. */
static void bounds(const void* self, const double* in, double* low, double* high)
{
    (void)self;
    (void)in;
    low[X] = low[Y] = -10;
    high[X] = high[Y] = 60;
}

static bool build(Nef* nef, void* self)
{
    static const char* const names[] = {"x", "y"};
    static const RateModel model = {.neurons = 2,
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
    .name = "pair",
    .about = "Two rate neurons that excite each other, or with negative weights compete.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 1,
};
