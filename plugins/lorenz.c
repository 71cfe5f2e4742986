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

/* What units=audio maps to -1..1. Up to rho 28, no orbit passes 0.9 of it. */
#define U_SPAN 1.32
#define V_SPAN 1.11
#define W_SPAN 0.98
#define W_MIDDLE 0.88

enum { RHO, SPEED };
enum { U, V, W, UW, UV, TERMS };

/* clang-format off */
static const BasinSetting settings[] = {
    NEF_SETTINGS("2000", "size of the population", "0.1"),
};

static const BasinPort inputs[] = {
    [RHO] =   {"rho", NULL, "rests below about 24, is chaotic at 28, and cycles at 300", BASIN_SIGNAL, 1, 300, USUAL_RHO, 0, 0},
    [SPEED] = NEF_INPUT_SPEED,
};

static const BasinPort outputs[] = {
    {"x", NULL, "which wing it is in; the scale is for rho 28, and follows rho", BASIN_SIGNAL, -20, 20, 0, 1 / (U_SPAN * USUAL_C), 0},
    {"y", NULL, "like x, but sharper", BASIN_SIGNAL, -28, 28, 0, 1 / (V_SPAN * USUAL_RHO), 0},
    {"z", NULL, "a swell for each turn in either wing", BASIN_SIGNAL, 0, 48, 0, 1 / (W_SPAN * USUAL_RHO), W_MIDDLE * USUAL_RHO},
};
/* clang-format on */

typedef struct Lorenz {
    NefPopulation* population;
} Lorenz;

static void decode(const void* context, const double* s, double* terms)
{
    (void)context;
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

static double pace_at(double rho)
{
    return rho > USUAL_RHO ? sqrt(rho / USUAL_RHO) : 1;
}

/* A point on an orbit of the ideal system. The centre of a wing is barely unstable at rho 28, and a
   network that is a little wrong there falls in and stays: so many orbits start close to one. */
static void sample(void* context, NefRandom* random, double* s)
{
    (void)context;
    const double rho =
        nef_uniform(random, 0, 1) < 0.6 ? USUAL_RHO : pow(300, nef_uniform(random, 0, 1));
    const double side = copysign(1, nef_uniform(random, -1, 1));
    const double centre = side * sqrt(BETA * (rho - 1));
    const bool near_centre = nef_uniform(random, 0, 1) < 0.3;
    const double spread = near_centre ? 0.07 : 0.4;
    s[U] = centre / sqrt(SIGMA * rho) + spread * nef_normal(random);
    s[V] = centre / rho + spread * nef_normal(random);
    s[W] = fabs(1 - 1 / rho + spread * nef_normal(random));
    for (int steps = near_centre ? 0 : (int)nef_uniform(random, 200, 1200); steps > 0; steps--) {
        double terms[TERMS], slope[3];
        decode(NULL, s, terms);
        flow(terms, rho, slope);
        for (int d = 0; d < 3; d++)
            s[d] += slope[d] * 2 * NEF_STEP_S / pace_at(rho);
    }
    for (int d = 0; d < 3; d++)
        s[d] += 0.03 * nef_normal(random);
}

static void step(void* instance, const NefStep* step)
{
    NefPopulation* population = ((Lorenz*)instance)->population;
    double slope[3];
    flow(nef_fire(population), step->in[RHO], slope);
    nef_flow(population, slope, step->dt_s);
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
                                       .to_audio = to_audio};
    return nef_create(&network, config, error);
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "lorenz",
    .about = "A spiking Lorenz network: chaos, from a slow modulator to a voice.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {inputs, BASIN_COUNT(inputs), outputs, BASIN_COUNT(outputs)},
    .create = create,
    NEF_CALLBACKS,
};
