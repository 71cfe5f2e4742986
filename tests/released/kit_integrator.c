/* The line attractor (Eliasmith 2005, sections 3.1 and 4.1).
 *
 *     x' = in - leak x
 *
 * In the paper's terms the leak is (1 - A') / tau. */
#include <basin/nef.h>

enum { IN, LEAK, RESET, SPEED };

/* clang-format off */
static const BasinSetting settings[] = {
    {"circuit", NULL, "the leak sets a synaptic gain, or the neurons hold it too, as in the paper's figure 12", BASIN_WORD, 0, 0, "clean", "clean|joint"},
    NEF_SETTINGS(NULL, "by default 200 for clean, 2000 for joint", "0.1"),
};

static const BasinPort inputs[] = {
    [IN] =    {"in", "1/s", "how fast the value rises", BASIN_SIGNAL, 0, 0, 0, 0, 0},
    [LEAK] =  {"leak", "1/s", "how fast it decays; 0 holds, and below 0 it runs away", BASIN_SIGNAL, -10, 100, 0, 0, 0},
    [RESET] = {"reset", NULL, "a rising edge returns it to 0", BASIN_TRIGGER, 0, 1, 0, 0, 0},
    [SPEED] = NEF_INPUT_SPEED,
};

static const BasinPort outputs[] = {
    {"out", NULL, "the value, which saturates near -1 and 1", BASIN_SIGNAL, -1, 1, 0, 1, 0},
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
    nef_offer_flow(nef, (NefFlow){1, &outputs[0].name, bounds, ideal_slope, show, place});
    self->x = nef_integrator(nef, &spec);
    return self->x != NULL;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Integrator), .build = build, .step = step, .show = show};
    return nef_create(&network, config, error);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "integrator",
    .about = "A spiking line attractor: it sums its input, and holds the sum or lets it leak.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {inputs, BASIN_COUNT(inputs), outputs, BASIN_COUNT(outputs)},
    .create = create,
    NEF_CALLBACKS,
};
