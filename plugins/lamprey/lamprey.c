/* The swimming lamprey (Eliasmith 2005, section 3.3): a cyclic attractor along 100 segments.
 *
 *     T(z, t) = sin(wt - 2 pi z) - sin(wt) = -2 sin(pi z) cos(wt - pi z)
 *
 * Each segment holds the tension around it, as a share u of its own amplitude. It gives the others
 * two terms, which cord.c weighs: u, and the growth k u (1 - 4/3 u^2). Along a wave of height r
 * the growth comes to k r (1 - r^2), which makes the cycle attract.
 *
 * A spiking segment decodes both terms from a population of its own. In the rest they are exact. */
#include "cord.h"

#include <basin/nef.h>

#include <stdlib.h>
#include <string.h>

enum { RATE, RESET, SPEED };
enum { VALUE, GROWTH, TERMS };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "spiking", .type = BASIN_TEXT, .fallback = "middle",
     .help = "the segments that are neurons: middle, all, or numbers from 1 to 100"},
    NEF_SETTINGS("200", "in each spiking segment", "0.1"),
};

static const BasinPort inputs[] = {
    [RATE] =  {.name = "rate", .unit = "Hz", .min = -100, .max = 100, .fallback = 1,
               .help = "negative sends the wave from tail to head, and 0 holds"},
    [RESET] = {.name = "reset", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
               .help = "a rising edge returns the wave to its start"},
    [SPEED] = NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    {.name = "t1", .min = -0.39, .max = 0.39, .scale = 0.5,
     .help = "the tension at 1/16 of the body, by the head"},
    {.name = "t2", .min = -1.11, .max = 1.11, .scale = 0.5,
     .help = "at 3/16; each tap is 22.5 degrees behind the last"},
    {.name = "t3", .min = -1.66, .max = 1.66, .scale = 0.5, .help = "at 5/16"},
    {.name = "t4", .min = -1.96, .max = 1.96, .scale = 0.5, .help = "at 7/16"},
    {.name = "t5", .min = -1.96, .max = 1.96, .scale = 0.5, .help = "at 9/16"},
    {.name = "t6", .min = -1.66, .max = 1.66, .scale = 0.5, .help = "at 11/16"},
    {.name = "t7", .min = -1.11, .max = 1.11, .scale = 0.5, .help = "at 13/16"},
    {.name = "t8", .min = -0.39, .max = 0.39, .scale = 0.5, .help = "at 15/16, by the tail"},
};
/* clang-format on */

#define MIDDLE 50 /* counted from 1 */
#define PULL 0.02 /* k, for each step */
#define RADIUS 1.15

/* The neurons' clock keeps the wave within these rates as they see it: a slower one would snag on
   their errors, and a faster one outrun them. It still has to tick at a rate of 0. */
#define SLOWEST_HZ 0.25
#define FASTEST_HZ 2.0
#define LEAST_PACE 0.04

/* Damping is as quick as the synapse, but a slower one would not keep the cord stable. */
#define SLOWEST_DAMPING_S 0.1

#define SEPARATORS ", \t\r\n"

typedef struct Lamprey {
    Cord cord;
    double* u;
    NefPopulation* populations[SEGMENTS]; /* NULL where a segment does not spike */
    uint32_t neurons, drawn;
    double weights[SEGMENTS][SEGMENTS]; /* only to be looked at */
} Lamprey;

static void decode(const void* context, const double* u, double* terms)
{
    (void)context;
    const double square = *u * *u;
    terms[VALUE] = *u;
    terms[GROWTH] = PULL * *u * (1 - 4.0 / 3 * (square < 4 ? square : 4));
}

static void sample(void* context, NefRandom* random, double* u)
{
    (void)context;
    *u = nef_uniform(random, -RADIUS, RADIUS);
}

/* The first half of a segment's neurons are its left side, and fire for positive tension. */
static void encoder(void* instance, NefRandom* random, double* direction)
{
    (void)random;
    Lamprey* self = instance;
    *direction = self->drawn++ % self->neurons < self->neurons / 2 ? 1 : -1;
}

static void step(void* instance, const NefStep* step)
{
    const Lamprey* self = instance;
    double value[SEGMENTS], growth[SEGMENTS], change[SEGMENTS];
    for (int j = 0; j < SEGMENTS; j++) {
        double exact[TERMS];
        decode(NULL, &self->u[j], exact);
        const double* terms = self->populations[j] ? nef_fire(self->populations[j]) : exact;
        value[j] = terms[VALUE];
        growth[j] = terms[GROWTH];
    }
    cord_change(&self->cord, value, growth, 2 * NEF_PI * step->in[RATE] * step->dt_s, change);
    for (int j = 0; j < SEGMENTS; j++) {
        if (self->populations[j]) {
            nef_move(self->populations[j], &change[j]);
            self->u[j] = *nef_x(self->populations[j]);
        } else {
            self->u[j] += change[j];
        }
    }
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const Lamprey* self = instance;
    for (uint32_t k = 0; k < BASIN_COUNT(outputs); k++)
        out[k] = cord_tension(&self->cord, self->u, (k + 0.5) / BASIN_COUNT(outputs));
}

static double pace(const void* instance, const double* in)
{
    (void)instance;
    const double hz = fabs(in[RATE]);
    return hz < SLOWEST_HZ ? fmax(hz / SLOWEST_HZ, LEAST_PACE) : fmax(hz / FASTEST_HZ, 1);
}

static bool is_word(const char* item, size_t length, const char* word)
{
    return length == strlen(word) && strncmp(item, word, length) == 0;
}

static bool choose_segments(Nef* nef, bool* chosen)
{
    const char* const hint = "give middle, all, or numbers from 1 to 100";
    const char* item = nef_setting(nef, "spiking")->text;
    item += strspn(item, SEPARATORS);
    if (!*item)
        return nef_fail(nef, "spiking", "spiking names no segment: %s", hint);
    while (*item) {
        const size_t length = strcspn(item, SEPARATORS);
        const long number = is_word(item, length, "middle")        ? MIDDLE
                            : strspn(item, "0123456789") == length ? strtol(item, NULL, 10)
                                                                   : 0;
        if (is_word(item, length, "all"))
            for (int j = 0; j < SEGMENTS; j++)
                chosen[j] = true;
        else if (number >= 1 && number <= SEGMENTS)
            chosen[number - 1] = true;
        else
            return nef_fail(nef, "spiking", "spiking has '%.*s', which is not a segment: %s",
                            length < 40 ? (int)length : 40, item, hint);
        item += length;
        item += strspn(item, SEPARATORS);
    }
    return true;
}

/* What the synapse of segment i gets from segment j at 1 Hz, measured on the step itself. */
static bool add_views(Nef* nef, Lamprey* self, double synapse_gain)
{
    for (int j = 0; j < SEGMENTS; j++) {
        double u[SEGMENTS] = {0}, growth[SEGMENTS] = {0}, change[SEGMENTS];
        u[j] = 1;
        cord_change(&self->cord, u, growth, 2 * NEF_PI * NEF_STEP_S, change);
        for (int i = 0; i < SEGMENTS; i++)
            self->weights[i][j] = u[i] + change[i] / synapse_gain;
    }
    return nef_add_view(nef, (BasinView){.name = "segments",
                                         .about = "the weights between segments, at 1 Hz",
                                         .rows = SEGMENTS,
                                         .columns = SEGMENTS,
                                         .values = (const double*)self->weights}) &&
           nef_add_view(nef, (BasinView){.name = "encoders",
                                         .about = "each segment's encoding function",
                                         .axis = "z, from head to tail",
                                         .to = 1,
                                         .rows = SEGMENTS,
                                         .columns = PLACES,
                                         .values = (const double*)self->cord.encoders});
}

static void vary(void* instance, NefRandom* random)
{
    const Lamprey* self = instance;
    double phase[2];
    nef_direction(random, 2, phase);
    for (int j = 0; j < SEGMENTS; j++) {
        self->u[j] = phase[0] * self->cord.shape[0][j] + phase[1] * self->cord.shape[1][j];
        if (self->populations[j])
            *nef_x(self->populations[j]) = self->u[j];
    }
}

static bool build(Nef* nef, void* instance)
{
    Lamprey* self = instance;
    bool chosen[SEGMENTS] = {false};
    self->u = nef_state(nef, SEGMENTS, sizeof(double));
    if (!self->u || !choose_segments(nef, chosen))
        return false;
    const double tau_s = nef_setting(nef, "tau")->number;
    cord_build(&self->cord, -expm1(-NEF_STEP_S / fmin(tau_s, SLOWEST_DAMPING_S)));
    memcpy(self->u, self->cord.shape[0], sizeof self->cord.shape[0]); /* the wave at t = 0 */

    self->neurons = nef_neurons(nef, 0);
    for (int j = 0; j < SEGMENTS; j++) {
        if (!chosen[j])
            continue;
        const NefLif lif = {
            .neurons = self->neurons,
            .dimensions = 1,
            .states = 1,
            .terms = TERMS,
            .start = &self->u[j],
            .radius = (const double[]){RADIUS},
            .context = self,
            .lead_steps = 1.2, /* measured: with it, `all` keeps its rate at any tau */
            .points = 300,
            .decode = decode,
            .sample = sample,
            .encoder = encoder,
        };
        self->populations[j] = nef_lif(nef, &lif);
        if (!self->populations[j])
            return false;
    }
    return add_views(nef, self, -expm1(-NEF_STEP_S / tau_s));
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {.size = sizeof(Lamprey),
                                       .build = build,
                                       .step = step,
                                       .show = show,
                                       .pace = pace,
                                       .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {NEF_NEEDS};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "lamprey",
    .about = "A swimming lamprey's spinal cord: a travelling-wave LFO with eight taps.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .late_inputs = 1,
    BASIN_NEEDS(needs),
};
