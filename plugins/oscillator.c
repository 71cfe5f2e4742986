/* The controlled cyclic attractor (Eliasmith 2005, section 4.3).
 *
 *     x' = -w y + k (1 - r^2) x,   y' = w x + k (1 - r^2) y,   r^2 = x^2 + y^2
 *
 * The second term pulls the radius to 1, which makes the cycle attract. */
#include <basin/nef.h>

#include <string.h>

enum { RATE, RESET, SPEED };
enum { X, Y, PHASE };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "circuit", .type = BASIN_WORD, .fallback = "clean", .words = "clean|joint",
     .help = "staggered neurons, or the paper's LIF population with the rate as a third dimension"},
    {.name = "range", .unit = "Hz", .type = BASIN_NUMBER, .min = 0.001, .max = 1000,
     .fallback = "2", .help = "the highest rate of the joint circuit"},
    NEF_SETTINGS(NULL, "by default 768 for clean, 800 for joint", "0.1"),
};

static const BasinPort inputs[] = {
    [RATE] =  {.name = "rate", .unit = "Hz", .min = -10000, .max = 10000, .fallback = 1,
               .help = "negative turns backwards, and 0 holds"},
    [RESET] = {.name = "reset", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
               .help = "a rising edge returns it to phase 0"},
    [SPEED] = NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [X] =     {.name = "x", .min = -1, .max = 1, .scale = 1, .help = "cosine"},
    [Y] =     {.name = "y", .min = -1, .max = 1, .scale = 1, .help = "sine"},
    [PHASE] = {.name = "phase", .unit = "turns", .kind = BASIN_CYCLIC, .min = 0, .max = 1,
               .scale = 1, .help = "0 where x is 1"},
};
/* clang-format on */

#define PULL 0.01 /* k, for each step */

/* Straight lines between this many points of a sine are 80 dB clean. */
#define STEPS_PER_TURN 128

typedef struct Oscillator {
    bool joint;
    BasinPort* inputs;
    double joint_pace;
    NefPopulation* population;
} Oscillator;

/* What one step adds to the point `at`. The turn is exact, however large. */
static void turn(const double* at, double angle, double* change)
{
    const double grow = 1 + PULL * (1 - fmin(at[X] * at[X] + at[Y] * at[Y], 4));
    const double c = grow * cos(angle) - 1, s = grow * sin(angle);
    change[X] = c * at[X] - s * at[Y];
    change[Y] = s * at[X] + c * at[Y];
}

/* The joint population holds x, y and the rate. It decodes x and y, and their change in a step. */
static void decode(const void* instance, const double* x, double* terms)
{
    const Oscillator* self = instance;
    terms[X] = x[X];
    terms[Y] = x[Y];
    turn(x, 2 * NEF_PI * x[2] * NEF_STEP_S / self->joint_pace, terms + 2);
}

static void sample(void* instance, NefRandom* random, double* x)
{
    const BasinPort* rate = &((const Oscillator*)instance)->inputs[RATE];
    const double radius = 1 + 0.1 * nef_normal(random);
    nef_direction(random, 2, x);
    x[X] *= radius;
    x[Y] *= radius;
    x[2] = 1.05 * nef_uniform(random, rate->min, rate->max);
}

/* Round the cycle at half the highest rate, forwards and then backwards. */
static void motion(const void* instance, uint32_t step, double* x)
{
    const Oscillator* self = instance;
    const double rate_hz = self->inputs[RATE].max / 2;
    const double angle = 2 * NEF_PI * rate_hz * fabs(step - 1000.0) * NEF_STEP_S / self->joint_pace;
    x[X] = cos(angle);
    x[Y] = sin(angle);
    x[2] = step < 1000 ? -rate_hz : rate_hz;
}

static void step(void* instance, const NefStep* step)
{
    const Oscillator* self = instance;
    if (self->joint) {
        nef_x(self->population)[2] = step->in[RATE];
        nef_move(self->population, nef_fire(self->population) + 2);
        return;
    }
    double change[2];
    turn(nef_fire(self->population), 2 * NEF_PI * step->in[RATE] * step->dt_s, change);
    nef_move(self->population, change);
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const double* x = nef_x(((const Oscillator*)instance)->population);
    out[X] = x[X];
    out[Y] = x[Y];
    out[PHASE] = atan2(x[Y], x[X]) / (2 * NEF_PI);
}

static double pace(const void* instance, const double* in)
{
    const Oscillator* self = instance;
    return self->joint ? self->joint_pace : fmax(1, fabs(in[RATE]) * STEPS_PER_TURN * NEF_STEP_S);
}

static void bounds(const void* instance, const double* in, double* low, double* high)
{
    (void)instance, (void)in;
    low[X] = low[Y] = -1.4;
    high[X] = high[Y] = 1.4;
}

static void ideal_slope(const void* instance, const double* in, const double* x, double* slope)
{
    const double w = 2 * NEF_PI * in[RATE];
    const double pull = PULL / NEF_STEP_S * pace(instance, in) * (1 - x[X] * x[X] - x[Y] * x[Y]);
    slope[X] = pull * x[X] - w * x[Y];
    slope[Y] = pull * x[Y] + w * x[X];
}

static void state(const void* instance, const double* in, double* x)
{
    (void)in;
    memcpy(x, nef_x(((const Oscillator*)instance)->population), 2 * sizeof *x);
}

static void place(void* instance, const double* in, const double* x)
{
    (void)in;
    memcpy(nef_x(((Oscillator*)instance)->population), x, 2 * sizeof *x);
}

static void vary(void* instance, NefRandom* random)
{
    nef_direction(random, 2, nef_x(((Oscillator*)instance)->population));
}

static bool build(Nef* nef, void* instance)
{
    Oscillator* self = instance;
    const double start[] = {1, 0, 0};
    static const char* const names[] = {"x", "y"};
    nef_offer_flow(nef, (NefFlow){.dimensions = 2,
                                  .names = names,
                                  .bounds = bounds,
                                  .slope = ideal_slope,
                                  .state = state,
                                  .place = place});
    self->joint = (NefCircuit)nef_setting(nef, "circuit")->number == NEF_JOINT;
    if (!self->joint) {
        self->population = nef_staggered(nef, nef_neurons(nef, 768), 2, 1.25, start);
        return self->population != NULL;
    }

    const double range_hz = nef_setting(nef, "range")->number;
    self->inputs = nef_own_inputs(nef);
    if (!self->inputs)
        return false;
    self->inputs[RATE].min = -range_hz;
    self->inputs[RATE].max = range_hz;

    /* The neurons do best with a top rate of 2 Hz, or up to a fifth of a turn in each tau. */
    self->joint_pace = fmax(fmin(range_hz / 2, 1), 5 * range_hz * nef_setting(nef, "tau")->number);
    const NefLif lif = {
        .neurons = nef_neurons(nef, 800),
        .dimensions = 3,
        .states = 2,
        .terms = 4,
        .start = start,
        .radius = (const double[]){1.4, 1.4, 1.6 * range_hz},
        .context = self,
        .decode = decode,
        .sample = sample,
        .motion = nef_neurons(nef, 800) < 100 ? NULL : motion, /* too noisy to measure */
    };
    self->population = nef_lif(nef, &lif);
    return self->population != NULL;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Oscillator),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .pace = pace,
                                       .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {NEF_NEEDS, {"range", "circuit", "joint"}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "oscillator",
    .about = "A spiking cyclic attractor: a sine and cosine LFO that reaches audio rate.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .late_inputs = 1,
    BASIN_NEEDS(needs),
};
