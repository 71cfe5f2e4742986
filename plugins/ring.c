/* The controlled ring attractor of the head direction system (Eliasmith 2005, 3.2 and 4.2).
 *
 * A bump over the circle is held as its Fourier coefficients x. One population encodes x and the
 * velocity v, and decodes two things: the nearest valid bump c(x), and its turning.
 *
 *     x' = (c(x) - x) / tau + v D c(x)
 *
 * D takes the cosine and sine (a, b) of harmonic m to 2 pi m (-b, a). */
#include <basin/bump.h>

enum { VELOCITY, TARGET, GATE, SPEED };
enum { ANGLE, X, Y };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "range", .unit = "turns/s", .type = BASIN_NUMBER, .min = 0.001, .max = 1000,
     .fallback = "1", .help = "the highest velocity"},
    NEF_SETTINGS("1000", "size of the population", "0.2"),
};

static const BasinPort inputs[] = {
    [VELOCITY] = {.name = "velocity", .unit = "turns/s", .min = -1, .max = 1,
                  .help = "up to `range` either way; 0 holds"},
    [TARGET] =   {.name = "target", .unit = "turns", .kind = BASIN_CYCLIC, .min = 0, .max = 1,
                  .help = "where the gate puts the bump"},
    [GATE] =     {.name = "gate", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                  .help = "while high, the bump is driven to the target"},
    [SPEED] =    NEF_INPUT_SPEED,
    NEF_INPUT_RESET,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [ANGLE] = {.name = "angle", .unit = "turns", .kind = BASIN_CYCLIC, .min = 0, .max = 1,
               .scale = 1, .help = "where the bump is"},
    [X] =     {.name = "x", .min = -1, .max = 1, .scale = 1, .help = "the angle's cosine"},
    [Y] =     {.name = "y", .min = -1, .max = 1, .scale = 1, .help = "the angle's sine"},
};
/* clang-format on */

/* The bump's mean never changes, so the basis leaves the constant out. */
enum { HARMONICS = 4, COEFFICIENTS = 2 * HARMONICS, V = COEFFICIENTS, VIEW_POINTS = 129 };

#define WIDTH 0.09 /* the bump's standard deviation, in turns */

#define SLOW (1.0 / 3) /* turns a second; it is calibrated there and at 1 */

typedef struct RingAttractor {
    BasinPort* inputs;
    double basis[COEFFICIENTS][VIEW_POINTS];
    uint32_t neurons, tuned;
    double scatter; /* of the evaluation points: how far off a bump the clean-up is fitted */
    struct Shortfall {
        double slow, fast;
    } shortfall[2]; /* of its speed, backwards and forwards */
    NefBumps* bumps;
    NefPopulation* population;
} RingAttractor;

/* A Gaussian wrapped around the circle, scaled to length 1. */
static void shape(const void* context, double angle, double* x)
{
    (void)context;
    double square = 0;
    for (int m = 1; m <= HARMONICS; m++) {
        const double amplitude = exp(-pow(2 * NEF_PI * m * WIDTH, 2) / 2);
        x[2 * m - 2] = amplitude * cos(2 * NEF_PI * m * angle);
        x[2 * m - 1] = amplitude * sin(2 * NEF_PI * m * angle);
        square += amplitude * amplitude;
    }
    for (int i = 0; i < COEFFICIENTS; i++)
        x[i] /= sqrt(square);
}

/* The terms are c(x), and what a step's turn adds to it: the paper's (E - I) x. */
static void decode(const void* instance, const double* x, double* terms)
{
    nef_bump_clean(((const RingAttractor*)instance)->bumps, x, terms);
    double* change = terms + COEFFICIENTS;
    for (int m = 1; m <= HARMONICS; m++) {
        const double arc = 2 * NEF_PI * m * x[V] * NEF_STEP_S, c = cos(arc) - 1, s = sin(arc);
        const double a = terms[2 * m - 2], b = terms[2 * m - 1];
        change[2 * m - 2] = c * a - s * b;
        change[2 * m - 1] = s * a + c * b;
    }
}

/* Holding still is what must be most exact, so it gets the most points. */
static void sample(void* instance, NefRandom* random, double* x)
{
    const RingAttractor* self = instance;
    nef_bump_sample(self->bumps, random, self->scatter, x);
    x[V] = nef_uniform(random, 0, 1) < 0.3 ? 0 : nef_uniform(random, -1.3, 1.3);
}

/* Neurons prefer angles in order around the ring, and left and right alternately. */
static void encoder(void* instance, NefRandom* random, double* direction)
{
    RingAttractor* self = instance;
    shape(NULL, (self->tuned + 0.5) / self->neurons, direction);
    direction[V] = (self->tuned++ % 2 ? 1 : -1) * nef_uniform(random, 0.3, 0.8);
}

static double intercept(void* instance, NefRandom* random)
{
    (void)instance;
    return nef_uniform(random, -0.3, 0.7);
}

static void stimulate(const void* instance, double stimulus, double* x)
{
    nef_bump_write(((const RingAttractor*)instance)->bumps,
                   (NefBump){.position = stimulus / 2, .height = 1}, x);
    x[V] = 0;
}

static void turn(const RingAttractor* self, double velocity)
{
    const struct Shortfall* known = &self->shortfall[velocity > 0];
    const double share = (fabs(velocity) - SLOW) / (1 - SLOW);
    nef_x(self->population)[V] = velocity / (1 - known->slow - share * (known->fast - known->slow));
    nef_move(self->population, nef_fire(self->population) + COEFFICIENTS);
}

static double angle(const RingAttractor* self)
{
    return nef_bump_read(self->bumps, nef_x(self->population)).position;
}

/* Over three seconds. A bump that is off by more than a tenth is sticking, which no gain mends. */
static double shortfall_at(const RingAttractor* self, double velocity)
{
    double start = 0;
    for (int step = -100; step < 3000; step++) {
        start = step ? start : angle(self);
        turn(self, velocity);
    }
    return fmax(-0.1, fmin(remainder(start - angle(self), 1) / (3 * velocity), 0.1));
}

/* Each neuron that the bump passes starts from rest, and so fires about half a spike less than its
   rate says. That takes more from the turning the faster the bump goes. */
static void calibrate(void* instance)
{
    RingAttractor* self = instance;
    for (int forwards = 0; forwards < 2; forwards++) {
        struct Shortfall* known = &self->shortfall[forwards];
        known->fast = 0.03; /* about right, so that it is measured where it will run */
        known->slow += shortfall_at(self, forwards ? SLOW : -SLOW);
        known->fast += shortfall_at(self, forwards ? 1 : -1);
    }
}

static void step(void* instance, const NefStep* step)
{
    const RingAttractor* self = instance;
    turn(self, step->in[VELOCITY] * step->dt_s / NEF_STEP_S);
    nef_bump_load(self->bumps, step, GATE, (NefBump){.position = step->in[TARGET], .height = 1},
                  nef_x(self->population));
}

/* The neurons see at most one turn a second. Their clock hurries only while the bump does, so a
   wide range adds no drift. For a narrow range it slows, but never while loading. */
static double pace(const void* instance, const double* in)
{
    const RingAttractor* self = instance;
    const bool loading = in[GATE] > 0.5 || nef_bump_is_loading(self->bumps);
    return fmax(fabs(in[VELOCITY]), loading ? 1 : fmin(self->inputs[VELOCITY].max, 1));
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const RingAttractor* self = instance;
    out[ANGLE] = angle(self);
    out[X] = cos(2 * NEF_PI * out[ANGLE]);
    out[Y] = sin(2 * NEF_PI * out[ANGLE]);
}

static bool offer_basis(Nef* nef, RingAttractor* self)
{
    for (int m = 1; m <= HARMONICS; m++)
        for (int k = 0; k < VIEW_POINTS; k++) {
            const double phase = 2 * NEF_PI * m * k / (VIEW_POINTS - 1);
            self->basis[2 * m - 2][k] = sqrt(2) * cos(phase);
            self->basis[2 * m - 1][k] = sqrt(2) * sin(phase);
        }
    return nef_add_view(nef, (BasinView){.name = "basis",
                                         .about = "The Fourier basis",
                                         .axis = "angle, in turns",
                                         .from = 0,
                                         .to = 1,
                                         .rows = COEFFICIENTS,
                                         .columns = VIEW_POINTS,
                                         .values = &self->basis[0][0]});
}

static void vary(void* instance, NefRandom* random)
{
    stimulate(instance, nef_uniform(random, 0, 2), nef_x(((RingAttractor*)instance)->population));
}

static bool build(Nef* nef, void* instance)
{
    RingAttractor* self = instance;
    self->inputs = nef_own_inputs(nef);
    if (!self->inputs)
        return false;
    self->inputs[VELOCITY].max = nef_setting(nef, "range")->number;
    self->inputs[VELOCITY].min = -self->inputs[VELOCITY].max;

    const NefBumpSpec valid = {.coefficients = COEFFICIENTS,
                               .least = {.position = 0, .height = 1},
                               .most = {.position = 1, .height = 1},
                               .cyclic = true,
                               .shape = shape};
    self->bumps = nef_bumps(nef, &valid);
    if (!self->bumps)
        return false;

    double start[COEFFICIENTS + 1], radius[COEFFICIENTS + 1];
    stimulate(self, 0, start);
    for (int i = 0; i <= V; i++)
        radius[i] = i == V ? 2.5 : 1;
    self->scatter = 0.025 + 0.45 * fmin(nef_setting(nef, "noise")->number, 0.2);
    self->neurons = nef_neurons(nef, 0);
    const NefLif lif = {
        .neurons = self->neurons,
        .dimensions = COEFFICIENTS + 1,
        .states = COEFFICIENTS,
        .terms = 2 * COEFFICIENTS,
        .start = start,
        .radius = radius,
        .context = self,
        .points = 4000,
        .decode = decode,
        .sample = sample,
        .encoder = encoder,
        .intercept = intercept,
        .stimulate = stimulate,
        .stimulus = "the bump's angle, in half turns",
    };
    self->population = nef_lif(nef, &lif);
    return self->population && offer_basis(nef, self);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(RingAttractor),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .pace = pace,
                                       .vary = vary,
                                       .calibrate = calibrate};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {NEF_NEEDS, {"target", "gate", ""}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "ring",
    .about = "A spiking ring attractor: an angle that turns, jumps, and stays where it is left.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
