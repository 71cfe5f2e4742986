/* The line attractor (Eliasmith 2005, sections 3.1 and 4.1).
 *
 *     x' = in - leak x
 *
 * In the paper's terms the leak is (1 - A') / tau. */
#include <basin/nef.h>

enum { IN, LEAK, RESET, SPEED };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "circuit", .type = BASIN_WORD, .fallback = "clean", .words = "clean|joint",
     .help = "the leak sets a synaptic gain, or the neurons hold it too, "
             "as in the paper's figure 12"},
    NEF_SETTINGS(NULL, "by default 200 for clean, 2000 for joint", "0.1"),
};

static const BasinPort inputs[] = {
    [IN] =    {.name = "in", .unit = "1/s", .help = "how fast the value rises"},
    [LEAK] =  {.name = "leak", .unit = "1/s", .min = -10, .max = 100,
               .help = "how fast it decays; 0 holds, and below 0 it runs away"},
    [RESET] = {.name = "reset", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
               .help = "a rising edge returns it to 0"},
    [SPEED] = NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    {.name = "out", .min = -1, .max = 1, .scale = 1,
     .help = "the value, which saturates near -1 and 1"},
};
/* clang-format on */

typedef struct Integrator {
    NefIntegrator* x;
} Integrator;

/* Exact for an input that is steady over the step. */
static void step(void* instance, const NefStep* step)
{
    const double decay = step->in[LEAK] * step->dt_s;
    const double share = fabs(decay) > 1e-12 ? -expm1(-decay) / decay : 1;
    nef_integrator_step(((Integrator*)instance)->x, exp(-decay), step->in[IN] * step->dt_s * share);
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    out[0] = nef_integrator_value(((const Integrator*)instance)->x);
}

static void bounds(const void* instance, const double* in, double* low, double* high)
{
    (void)instance, (void)in;
    low[0] = -1.2;
    high[0] = 1.2;
}

static void ideal_slope(const void* instance, const double* in, const double* x, double* slope)
{
    (void)instance;
    slope[0] = in[IN] - in[LEAK] * x[0];
}

static void place(void* instance, const double* in, const double* x)
{
    (void)in;
    nef_integrator_set(((Integrator*)instance)->x, x[0]);
}

static void vary(void* instance, NefRandom* random)
{
    nef_integrator_set(((Integrator*)instance)->x, nef_uniform(random, -0.9, 0.9));
}

static bool build(Nef* nef, void* instance)
{
    Integrator* self = instance;
    const bool joint = (NefCircuit)nef_setting(nef, "circuit")->number == NEF_JOINT;
    const NefIntegratorSpec spec = {
        .circuit = joint ? NEF_JOINT : NEF_GAIN,
        .neurons = nef_neurons(nef, joint ? 2000 : 200),
        .lowest_pole = exp(-inputs[LEAK].max * NEF_STEP_S),
        .highest_pole = exp(-inputs[LEAK].min * NEF_STEP_S),
        .holds = true,
    };
    nef_offer_flow(nef, (NefFlow){.dimensions = 1,
                                  .names = &outputs[0].name,
                                  .bounds = bounds,
                                  .slope = ideal_slope,
                                  .state = show,
                                  .place = place});
    self->x = nef_integrator(nef, &spec);
    return self->x != NULL;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Integrator), .build = build, .step = step, .show = show, .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {NEF_NEEDS};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "integrator",
    .about = "A spiking line attractor: it sums its input, and holds the sum or lets it leak.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .late_inputs = 1,
    BASIN_NEEDS(needs),
};
