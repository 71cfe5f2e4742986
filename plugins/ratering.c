/* A ring of rate neurons (Lanine 2024, section 4).
 *
 *     x' = -x + J tanh(x)        J_ij = 2 cos(th_i - th_j)
 *
 * J = 2 (c c^T + s s^T), with c = cos th and s = sin th, so a step costs N and not N^2. Whatever of
 * x lies outside the plane of c and s just decays. That plane therefore holds every fixed point,
 * and it is what the extension `flow` shows. */
#include <basin/rate.h>

enum { TARGET, GATE, NOISE, RESET, SPEED };
enum { X, Y, ANGLE };
enum { NEURONS = 100 };

/* Of a settled bump: 4 / sin(pi / NEURONS), but for the neurons that are not quite saturated. */
#define AMPLITUDE 127.34

/* How fast `gate` draws the bump to `target`. */
#define PULL_PER_S 50.0

/* Short enough for the fastest motion, which is growth from 0 at 99 a second. */
#define STEP_S 0.005

/* clang-format off */
static const BasinSetting settings[] = {
    RATE_SETTINGS(NULL, "the first x of all 100 neurons; by default random"),
};

static const BasinPort inputs[] = {
    [TARGET] = {.name = "target", .unit = "turns", .kind = BASIN_CYCLIC,
                .help = "where the gate puts the bump"},
    [GATE] =   {.name = "gate", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                .help = "while high, the bump is drawn to the target"},
    [NOISE] =  RATE_INPUT_NOISE,
    [RESET] =  RATE_INPUT_RESET,
    [SPEED] =  NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [X] =     {.name = "x", .min = -AMPLITUDE, .max = AMPLITUDE, .scale = 1 / AMPLITUDE,
               .help = "the bump's cosine amplitude"},
    [Y] =     {.name = "y", .min = -AMPLITUDE, .max = AMPLITUDE, .scale = 1 / AMPLITUDE,
               .help = "its sine amplitude"},
    [ANGLE] = {.name = "angle", .unit = "turns", .kind = BASIN_CYCLIC, .min = 0, .max = 1,
               .scale = 1, .help = "where its peak is"},
};
/* clang-format on */

typedef struct RateRing {
    Rate rate;
    double c[NEURONS], s[NEURONS];
} RateRing;

/* The pattern x c + y s over the neurons. */
typedef struct Bump {
    double x, y;
} Bump;

static double at(const RateRing* self, Bump bump, int i)
{
    return bump.x * self->c[i] + bump.y * self->s[i];
}

/* Opposite neurons have opposite c and s. Two sums at a time wait half as long. */
static Bump project(const RateRing* self, const double* x)
{
    double along_c[2] = {0}, along_s[2] = {0};
    for (int i = 0; i < NEURONS / 2; i += 2)
        for (int k = 0; k < 2; k++) {
            const double lead = x[i + k] - x[i + k + NEURONS / 2];
            along_c[k] += self->c[i + k] * lead;
            along_s[k] += self->s[i + k] * lead;
        }
    return (Bump){.x = (along_c[0] + along_c[1]) * 2 / NEURONS,
                  .y = (along_s[0] + along_s[1]) * 2 / NEURONS};
}

/* J tanh(x). Most neurons are so far into saturation that tanh is exactly 1 or -1. */
static Bump feedback(const RateRing* self, const double* x)
{
    double rates[NEURONS];
    for (int i = 0; i < NEURONS; i++) {
        const double size = fabs(x[i]);
        rates[i] = copysign(size > 20    ? 1
                            : size > 0.1 ? rate_logistic(2, -2 * size) - 1
                                         : tanh(size),
                            x[i]);
    }
    const Bump bump = project(self, rates);
    return (Bump){.x = NEURONS * bump.x, .y = NEURONS * bump.y};
}

/* Adds what the gate gives each neuron. */
static void add_pull(const RateRing* self, const double* in, const double* x, double* drive)
{
    if (in[GATE] <= 0.5)
        return;
    const double angle = 2 * NEF_PI * in[TARGET];
    const Bump target = {.x = AMPLITUDE * cos(angle), .y = AMPLITUDE * sin(angle)};
    for (int i = 0; i < NEURONS; i++)
        drive[i] += PULL_PER_S * (at(self, target, i) - x[i]);
}

static void slope(const void* self, const double* in, const double* x, double* slope)
{
    const Bump recurrent = feedback(self, x);
    for (int i = 0; i < NEURONS; i++)
        slope[i] = -x[i] + at(self, recurrent, i);
    add_pull(self, in, x, slope);
}

static void weights(const void* instance, const double* in, double* weights, double* bias)
{
    const RateRing* self = instance;
    for (int i = 0; i < NEURONS; i++) {
        for (int j = 0; j < NEURONS; j++)
            weights[i * NEURONS + j] = 2 * (self->c[i] * self->c[j] + self->s[i] * self->s[j]);
        bias[i] = 0;
    }
    add_pull(self, in, self->rate.x, bias);
}

static void plane_state(const void* instance, const double* in, double* point)
{
    (void)in;
    const RateRing* self = instance;
    const Bump bump = project(self, self->rate.x);
    point[X] = bump.x;
    point[Y] = bump.y;
}

static void plane_slope(const void* self, const double* in, const double* point, double* velocity)
{
    double x[NEURONS], change[NEURONS];
    for (int i = 0; i < NEURONS; i++)
        x[i] = at(self, (Bump){.x = point[X], .y = point[Y]}, i);
    slope(self, in, x, change);
    const Bump bump = project(self, change);
    velocity[X] = bump.x;
    velocity[Y] = bump.y;
}

static void plane_bounds(const void* self, const double* in, double* low, double* high)
{
    (void)self;
    (void)in;
    low[X] = low[Y] = -1.2 * AMPLITUDE;
    high[X] = high[Y] = 1.2 * AMPLITUDE;
}

static void show(const void* self, const double* in, double* out)
{
    plane_state(self, in, out);
    const double turns = atan2(out[Y], out[X]) / (2 * NEF_PI);
    out[ANGLE] = turns - floor(turns);
}

static double pace(const void* self, const double* in)
{
    (void)self;
    (void)in;
    return NEF_STEP_S / STEP_S;
}

static bool build(Nef* nef, void* instance)
{
    RateRing* self = instance;
    for (int i = 0; i < NEURONS; i++) {
        self->c[i] = cos(2 * NEF_PI * i / NEURONS);
        self->s[i] = sin(2 * NEF_PI * i / NEURONS);
    }
    static const char* const names[] = {"x", "y"};
    static const RateModel model = {
        .neurons = NEURONS, .noise = NOISE, .slope = slope, .weights = weights};
    nef_offer_flow(nef, (NefFlow){.dimensions = 2,
                                  .names = names,
                                  .bounds = plane_bounds,
                                  .slope = plane_slope,
                                  .state = plane_state});
    return rate_build(nef, self, &model);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(RateRing),
                                       .build = build,
                                       .step = rate_step,
                                       .show = show,
                                       .pace = pace,
                                       .vary = rate_vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {{"target", "gate", ""}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "ratering",
    .about = "A ring of 100 rate neurons, on which a bump forms and stays.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 1,
    BASIN_NEEDS(needs),
};
