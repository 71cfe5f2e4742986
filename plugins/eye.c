/* How the brain keeps the eyes still (after Seung 1996). Two neurons are the memory, a line
 * attractor, and a point attractor reads it out:
 *
 *     tau v' = -v + W v + f
 *     READOUT_S angle' = -angle + v_left - v_right
 *
 * W has the eigenvalue 1 + detune along the line, and a far smaller one across it. */
#include <basin/rate.h>

enum { IN, SACCADE, BACK, KICK, DETUNE, BIAS, NOISE, RESET, SPEED };
enum { LEFT, RIGHT, NEURONS };

/* Each neuron's v with the eye at the centre. It saturates at 0 and at twice this, which stops the
   eye at 90 degrees. */
#define REST 45.0

#define EIGENVALUE_ACROSS (-1.0)
#define READOUT_S 0.02

/* W's eigenvectors, and the rows of their inverse, which take the coordinates from a v. The first
   coordinate is the angle. */
static const double along[] = {0.5, -0.5}, take_along[] = {1, -1};
static const double across[] = {1, 1}, take_across[] = {0.5, 0.5};

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "tau", .unit = "s", .type = BASIN_NUMBER, .min = 0.005, .max = 10, .fallback = "0.1",
     .help = "the neurons' time constant"},
    RATE_SETTINGS("45,45", "the first left and right; the angle is their difference"),
};

static const BasinPort inputs[] = {
    [IN] =      {.name = "in", .unit = "deg/s", .help = "how fast the eye is to turn"},
    [SACCADE] = {.name = "saccade", .unit = "deg", .kind = BASIN_TRIGGER, .min = 0, .max = 180,
                 .help = "a rising edge moves the memory by its height"},
    [BACK] =    {.name = "back", .unit = "deg", .kind = BASIN_TRIGGER, .min = 0, .max = 180,
                 .help = "a saccade the other way"},
    [KICK] =    {.name = "kick", .unit = "deg", .kind = BASIN_TRIGGER, .min = 0, .max = 180,
                 .help = "a rising edge moves the readout alone, which then returns"},
    [DETUNE] =  {.name = "detune", .min = -1, .max = 1,
                 .help = "the first eigenvalue less 1; below 0 it decays, above 0 it runs away"},
    [BIAS] =    {.name = "bias", .unit = "deg", .min = -90, .max = 90,
                 .help = "background input along the line: it drifts this far in each tau"},
    [NOISE] =   RATE_INPUT_NOISE,
    [RESET] =   RATE_INPUT_RESET,
    [SPEED] =   NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    {.name = "angle", .unit = "deg", .min = -2 * REST, .max = 2 * REST, .scale = 0.5 / REST,
     .help = "where the eye points"},
    {.name = "left", .min = 0, .max = 2 * REST, .scale = 1 / REST, .offset = REST,
     .help = "the memory's neuron that rises with the angle"},
    {.name = "right", .min = 0, .max = 2 * REST, .scale = 1 / REST, .offset = REST,
     .help = "the one that falls"},
};
/* clang-format on */

typedef struct Eye {
    Rate rate;
    double tau_s;
    double* angle; /* the readout */
} Eye;

static void weights(const void* instance, const double* in, double* w, double* f)
{
    const Eye* self = instance;
    for (int i = 0; i < NEURONS; i++) {
        for (int j = 0; j < NEURONS; j++)
            w[i * NEURONS + j] = (1 + in[DETUNE]) * along[i] * take_along[j] +
                                 EIGENVALUE_ACROSS * across[i] * take_across[j];
        f[i] = (in[BIAS] + self->tau_s * in[IN]) * along[i] +
               (1 - EIGENVALUE_ACROSS) * REST * across[i];
    }
}

static void slope(const void* instance, const double* in, const double* v, double* slope)
{
    const Eye* self = instance;
    double w[NEURONS * NEURONS], f[NEURONS];
    weights(self, in, w, f);
    for (int i = 0; i < NEURONS; i++) {
        const double recurrent =
            w[i * NEURONS + LEFT] * v[LEFT] + w[i * NEURONS + RIGHT] * v[RIGHT];
        slope[i] = (-v[i] + recurrent + f[i]) / self->tau_s;
    }
}

/* The neurons' range, or more if the linear system has its one fixed point beyond that. */
static void bounds(const void* instance, const double* in, double* low, double* high)
{
    const Eye* self = instance;
    const double fixed_deg = in[DETUNE] != 0 ? -(in[BIAS] + self->tau_s * in[IN]) / in[DETUNE] : 0;
    const double reach = fmax(REST, 1.1 * fabs(fixed_deg * along[LEFT]));
    low[LEFT] = low[RIGHT] = REST - reach;
    high[LEFT] = high[RIGHT] = REST + reach;
}

static double remembered_deg(const Eye* self)
{
    return take_along[LEFT] * self->rate.x[LEFT] + take_along[RIGHT] * self->rate.x[RIGHT];
}

static double jump_deg(const NefStep* step, int input)
{
    return step->edges[input] * step->in[input];
}

static void step(void* instance, const NefStep* step)
{
    Eye* self = instance;
    double* v = self->rate.x;
    for (int i = 0; i < NEURONS; i++)
        v[i] += (jump_deg(step, SACCADE) - jump_deg(step, BACK)) * along[i];
    rate_step(self, step);
    for (int i = 0; i < NEURONS; i++)
        v[i] = fmin(fmax(v[i], 0), 2 * REST);

    *self->angle -= expm1(-step->dt_s / READOUT_S) * (remembered_deg(self) - *self->angle);
    *self->angle = fmin(*self->angle + jump_deg(step, KICK), 2 * REST);
}

static void show(const void* instance, const double* in, double* out)
{
    out[0] = *((const Eye*)instance)->angle;
    rate_show(instance, in, out + 1);
}

static void vary(void* instance, NefRandom* random)
{
    Eye* self = instance;
    *self->angle = nef_uniform(random, -REST, REST);
    for (int i = 0; i < NEURONS; i++)
        self->rate.x[i] = REST + *self->angle * along[i];
}

static bool build(Nef* nef, void* instance)
{
    static const char* const names[] = {"left", "right"};
    static const RateModel model = {.neurons = NEURONS,
                                    .noise = NOISE,
                                    .slope = slope,
                                    .weights = weights,
                                    .names = names,
                                    .bounds = bounds};
    Eye* self = instance;
    self->tau_s = nef_setting(nef, "tau")->number;
    self->angle = nef_state(nef, 1, sizeof *self->angle);
    if (!self->angle || !rate_build(nef, self, &model))
        return false;
    for (int i = 0; i < NEURONS; i++)
        if (self->rate.x[i] < 0 || self->rate.x[i] > 2 * REST)
            return nef_fail(nef, "start", "start takes numbers from 0 to %g, not %g", 2 * REST,
                            self->rate.x[i]);
    *self->angle = remembered_deg(self);
    return true;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Eye), .build = build, .step = step, .show = show, .vary = vary};
    return nef_create(&network, config, error);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "eye",
    .about = "The line attractor that keeps the eyes still, and the ways in which it fails.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 1,
};
