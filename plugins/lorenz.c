/* The Lorenz attractor in one population (Eliasmith 2005, sections 3.4 and 4.4).
 *
 *     x' = sigma (y - x),   y' = x (rho - z) - y,   z' = x y - beta z
 *
 * The attractor grows and quickens with rho. So that the neurons always see the same thing, they
 * hold u = x / c, v = y / rho and w = z / rho, with c = sqrt(sigma rho), and their clock keeps pace
 * with c:
 *
 *     u' = c v - sigma u,   v' = c (u - u w) - v,   w' = c u v - beta w
 *
 * They decode u, v, w and the two products, and rho sets the gains of the synapses. */
#include <basin/nef.h>

#define SIGMA 10.0
#define BETA (8.0 / 3)
#define USUAL_RHO 28.0
#define USUAL_C 16.733200530681511
#define HOPF_RHO 24.74 /* above it, the centres of the wings repel */
#define HOLE 0.13

/* What units=audio maps to -1..1. Up to rho 28, no orbit passes 0.9 of it. */
#define U_SPAN 1.32
#define V_SPAN 1.11
#define W_SPAN 0.98
#define W_MIDDLE 0.88

enum { RHO, SPEED };
enum { U, V, W, UW, UV, OUTWARD, TERMS };

/* clang-format off */
static const BasinSetting settings[] = {
    NEF_SETTINGS("2000", "size of the population", "0.1"),
};

static const BasinPort inputs[] = {
    [RHO] =   {.name = "rho", .min = 1, .max = 300, .fallback = USUAL_RHO,
               .help = "rests below about 24, is chaotic at 28, and cycles at 300"},
    [SPEED] = NEF_INPUT_SPEED,
    NEF_INPUT_RESET,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    {.name = "x", .min = -20, .max = 20, .scale = 1 / (U_SPAN * USUAL_C),
     .help = "which wing it is in; the scale is for rho 28, and follows rho"},
    {.name = "y", .min = -28, .max = 28, .scale = 1 / (V_SPAN * USUAL_RHO),
     .help = "like x, but sharper"},
    {.name = "z", .min = 0, .max = 48, .scale = 1 / (W_SPAN * USUAL_RHO),
     .offset = W_MIDDLE * USUAL_RHO, .help = "a swell for each turn in either wing"},
};
/* clang-format on */

typedef struct Lorenz {
    NefPopulation* population;
    double push; /* the gain of the term OUTWARD, per second */
} Lorenz;

static void centre_of_wing(double rho, double side, double* s)
{
    const double x = copysign(sqrt(BETA * (rho - 1)), side);
    s[U] = x / sqrt(SIGMA * rho);
    s[V] = x / rho;
    s[W] = 1 - 1 / rho;
}

static void products(const double* s, double* terms)
{
    terms[U] = s[U];
    terms[V] = s[V];
    terms[W] = s[W];
    terms[UW] = s[U] * s[W];
    terms[UV] = s[U] * s[V];
}

static void flow(const double* terms, double rho, double* slope)
{
    const double c = sqrt(SIGMA * rho);
    slope[U] = c * terms[V] - SIGMA * terms[U];
    slope[V] = c * (terms[U] - terms[UW]) - terms[V];
    slope[W] = c * terms[UV] - BETA * terms[W];
}

/* At rho 28 the centre of a wing is barely unstable. A population whose slope or timing is 1% wrong
   there falls in and stays, as about one in twenty would. So it also decodes a push outward,
   confined to the hole that the attractor leaves around each centre. It is as strong as the
   population's own error, and so fades with more neurons; it is off where the centres should
   attract. */
static void decode(const void* context, const double* s, double* terms)
{
    (void)context;
    products(s, terms);
    double centre[3], square = 0;
    centre_of_wing(USUAL_RHO, s[U], centre);
    for (int d = 0; d < 3; d++)
        square += (s[d] - centre[d]) * (s[d] - centre[d]);
    terms[OUTWARD] = (s[W] - centre[W]) * exp(-square / (2 * HOLE * HOLE));
}

static double pace_at(double rho)
{
    return rho > USUAL_RHO ? sqrt(rho / USUAL_RHO) : 1;
}

static void scatter(NefRandom* random, double deviation, double* s)
{
    for (int d = 0; d < 3; d++)
        s[d] += deviation * nef_normal(random);
}

/* Evaluation points lie along orbits of the ideal system at many values of rho, and at every
   distance from the centres of the wings. */
static void sample(void* context, NefRandom* random, double* s)
{
    (void)context;
    const double kind = nef_uniform(random, 0, 1);
    const double rho = kind < 0.62   ? USUAL_RHO
                       : kind < 0.76 ? 300
                                     : pow(300, nef_uniform(random, 0, 1));
    centre_of_wing(rho, nef_uniform(random, -1, 1), s);
    if (kind < 0.3) {
        scatter(random, 0.02 * pow(7.5, nef_uniform(random, 0, 1)), s);
        return;
    }
    scatter(random, 0.4, s);
    const double dt_s = NEF_STEP_S / pace_at(rho);
    for (int steps = (int)(nef_uniform(random, 400, 2000) * pace_at(rho)); steps > 0; steps--) {
        double terms[TERMS], slope[3];
        products(s, terms);
        flow(terms, rho, slope);
        for (int d = 0; d < 3; d++)
            s[d] += slope[d] * dt_s;
    }
    scatter(random, 0.02, s);
}

static void step(void* instance, const NefStep* step)
{
    const Lorenz* self = instance;
    const double rho = step->in[RHO], *terms = nef_fire(self->population);
    double slope[3];
    flow(terms, rho, slope);
    if (rho > HOPF_RHO)
        slope[W] += self->push * terms[OUTWARD];
    nef_flow(self->population, slope, step->dt_s);
}

static double pace(const void* instance, const double* in)
{
    (void)instance;
    return pace_at(in[RHO]);
}

static void show(const void* instance, const double* in, double* out)
{
    const double* s = nef_x(((const Lorenz*)instance)->population);
    out[U] = s[U] * sqrt(SIGMA * in[RHO]);
    out[V] = s[V] * in[RHO];
    out[W] = s[W] * in[RHO];
}

/* Unchanged up to 0.9. What noise or a leap of rho throws further bends smoothly toward 1. */
static double within_one(double value)
{
    const double over = fabs(value) - 0.9;
    return over > 0 ? copysign(0.9 + 0.1 * over / (0.1 + over), value) : value;
}

static void to_audio(const void* instance, const double* in, double* out)
{
    (void)in;
    const double* s = nef_x(((const Lorenz*)instance)->population);
    out[U] = within_one(s[U] / U_SPAN);
    out[V] = within_one(s[V] / V_SPAN);
    out[W] = within_one((s[W] - W_MIDDLE) / W_SPAN);
}

static void place(void* instance, const double* in, const double* x)
{
    double* s = nef_x(((Lorenz*)instance)->population);
    s[U] = x[U] / sqrt(SIGMA * in[RHO]);
    s[V] = x[V] / in[RHO];
    s[W] = x[W] / in[RHO];
}

static void ideal_slope(const void* instance, const double* in, const double* x, double* slope)
{
    (void)instance;
    slope[0] = SIGMA * (x[1] - x[0]);
    slope[1] = x[0] * (in[RHO] - x[2]) - x[1];
    slope[2] = x[0] * x[1] - BETA * x[2];
}

static void bounds(const void* instance, const double* in, double* low, double* high)
{
    (void)instance;
    const double rho = fmax(in[RHO], 4);
    high[0] = U_SPAN * sqrt(SIGMA * rho);
    high[1] = V_SPAN * rho;
    high[2] = (W_MIDDLE + W_SPAN) * rho;
    low[0] = -high[0];
    low[1] = -high[1];
    low[2] = (W_MIDDLE - W_SPAN) * rho;
}

/* On the attractor, on the way out to either wing. */
static void vary(void* instance, NefRandom* random)
{
    double* s = nef_x(((Lorenz*)instance)->population);
    const double side = nef_uniform(random, -1, 1);
    s[U] = copysign(nef_uniform(random, 0.05, 0.5), side);
    s[V] = 0.85 * s[U];
    s[W] = nef_uniform(random, 0.45, 0.7);
}

static bool build(Nef* nef, void* instance)
{
    Lorenz* self = instance;
    NefRandom random = nef_random(nef);
    const double side = copysign(1, nef_uniform(&random, -1, 1));
    const NefLif lif = {
        .neurons = nef_neurons(nef, 0),
        .dimensions = 3,
        .states = 3,
        .terms = TERMS,
        /* On the attractor, on the way out to a wing. */
        .start = (const double[]){side * 0.12, side * 0.12, nef_uniform(&random, 0.45, 0.6)},
        .centre = (const double[]){0, 0, 0.9},
        .radius = (const double[]){1.4, 1.2, 1.0},
        .decode = decode,
        .sample = sample,
    };
    if ((NefModel)nef_setting(nef, "model")->number != NEF_IDEAL)
        self->push = 40 / sqrt(lif.neurons);
    static const char* const names[] = {"x", "y", "z"};
    nef_offer_flow(nef, (NefFlow){.dimensions = 3,
                                  .names = names,
                                  .bounds = bounds,
                                  .slope = ideal_slope,
                                  .state = show,
                                  .place = place});
    self->population = nef_lif(nef, &lif);
    return self->population != NULL;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Lorenz),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .pace = pace,
                                       .to_audio = to_audio,
                                       .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {NEF_NEEDS};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "lorenz",
    .about = "A spiking Lorenz network: chaos, from a slow modulator to a voice.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
