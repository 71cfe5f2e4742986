/* Working memory as a plane attractor (Eliasmith 2005, section 3.2).
 *
 * Neurons have Gaussian encoding functions over -1..1, the paper's 60 degrees to either side. Their
 * first singular vectors are the basis on which a bump is held, as the coefficients x. The
 * population decodes c(x), the nearest Gaussian bump of any position and height:
 *
 *     x' = (c(x) - x) / tau */
#include "nef/instance.h"
#include "solve/blas.h"

#include <basin/bump.h>

#include <stdlib.h>

enum { TARGET, LEVEL, GATE, SPEED };
enum { POSITION, HEIGHT };

/* clang-format off */
static const BasinSetting settings[] = {
    NEF_SETTINGS("2000", "size of the population", "0.3"),
};

static const BasinPort inputs[] = {
    [TARGET] = {.name = "target", .min = -1, .max = 1, .help = "the position to remember"},
    [LEVEL] =  {.name = "level", .min = 0.3, .max = 1, .fallback = 1,
                .help = "the height to remember"},
    [GATE] =   {.name = "gate", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                .help = "while high, the bump is driven to the target and level"},
    [SPEED] =  NEF_INPUT_SPEED,
    NEF_INPUT_RESET,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [POSITION] = {.name = "position", .min = -1, .max = 1, .scale = 1,
                  .help = "where the bump is; 0 at first"},
    [HEIGHT] =   {.name = "height", .min = 0.3, .max = 1, .scale = 1,
                  .help = "how high it is; 1 at first"},
};
/* clang-format on */

enum {
    COEFFICIENTS = 9,
    POINTS = 101,    /* at which a function is sampled */
    FUNCTIONS = 200, /* that the basis is found from */
    SHOWN = 12,      /* in the view "encoders" */
};

/* Standard deviations: of the bump, and of the encoding functions. */
#define WIDTH 0.25
#define NARROWEST 0.1
#define WIDEST 0.2

/* Bumps are valid a little beyond what can be loaded, so that the ends hold as the middle does. */
#define REACH 1.1
#define LOWEST 0.22
#define HIGHEST 1.1

/* Of the evaluation points. More would blur the heights. */
#define SCATTER 0.003

#define SPACING (2.0 / (POINTS - 1))

typedef struct Memory {
    double basis[COEFFICIENTS][POINTS], shown[SHOWN][POINTS];
    uint32_t neurons, tuned;
    NefBumps* bumps;
    NefPopulation* population;
} Memory;

static void gaussian(double centre, double width, double* function)
{
    for (int k = 0; k < POINTS; k++)
        function[k] = exp(-pow((k * SPACING - 1 - centre) / width, 2) / 2);
}

/* Centres are in order, so that a raster shows the bump. */
static void encoding_function(NefRandom* random, uint32_t index, uint32_t count, double* function)
{
    gaussian(1.2 * ((2.0 * index + 1) / count - 1), nef_uniform(random, NARROWEST, WIDEST),
             function);
}

static void project(const Memory* self, const double* function, double* x)
{
    for (int m = 0; m < COEFFICIENTS; m++) {
        x[m] = 0;
        for (int k = 0; k < POINTS; k++)
            x[m] += self->basis[m][k] * function[k] * SPACING;
    }
}

static bool find_basis(Nef* nef, Memory* self)
{
    enum { WORK = 5 * (POINTS + FUNCTIONS) };
    double(*functions)[POINTS] = calloc(FUNCTIONS, sizeof *functions);
    if (!functions)
        return nef_fail(nef, NULL, "out of memory");
    NefRandom random = nef_random(nef);
    for (uint32_t i = 0; i < FUNCTIONS; i++)
        encoding_function(&random, i, FUNCTIONS, functions[i]);
    for (uint32_t i = 0; i < SHOWN; i++)
        encoding_function(&random, i, SHOWN, self->shown[i]);

    /* The singular vectors overwrite the functions. Their signs are arbitrary, so fix them. */
    double values[POINTS], work[WORK];
    const int rows = POINTS, one = 1;
    int info = 0;
    NefBlas blas;
    const bool opened = nef_blas_open(&blas, nef_config(nef), nef->error);
    if (opened)
        blas.dgesvd("O", "N", &rows, &(int){FUNCTIONS}, &functions[0][0], &rows, values, NULL, &one,
                    NULL, &one, work, &(int){WORK}, &info, 1, 1);
    nef_blas_close(&blas);
    for (int m = 0; m < COEFFICIENTS; m++)
        for (int k = 0; k < POINTS; k++)
            self->basis[m][k] = functions[m][k] / copysign(sqrt(SPACING), functions[m][0]);
    free(functions);
    return opened &&
           (info == 0 || nef_fail(nef, NULL, "no basis was found (dgesvd gave %d)", info));
}

static void shape(const void* instance, double position, double* x)
{
    double function[POINTS];
    gaussian(position, WIDTH, function);
    project(instance, function, x);
}

static void decode(const void* instance, const double* x, double* terms)
{
    nef_bump_clean(((const Memory*)instance)->bumps, x, terms);
}

static void sample(void* instance, NefRandom* random, double* x)
{
    nef_bump_sample(((const Memory*)instance)->bumps, random, SCATTER, x);
}

static void encoder(void* instance, NefRandom* random, double* direction)
{
    Memory* self = instance;
    double function[POINTS];
    encoding_function(random, self->tuned++, self->neurons, function);
    project(self, function, direction);
}

static double intercept(void* instance, NefRandom* random)
{
    (void)instance;
    return nef_uniform(random, -0.2, 0.7);
}

static void stimulate(const void* instance, double stimulus, double* x)
{
    nef_bump_write(((const Memory*)instance)->bumps, (NefBump){.position = stimulus, .height = 1},
                   x);
}

static void step(void* instance, const NefStep* step)
{
    static const double no_change[COEFFICIENTS];
    const Memory* self = instance;
    nef_fire(self->population);
    nef_move(self->population, no_change);
    nef_bump_load(self->bumps, step, GATE,
                  (NefBump){.position = step->in[TARGET], .height = step->in[LEVEL]},
                  nef_x(self->population));
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const Memory* self = instance;
    const NefBump bump = nef_bump_read(self->bumps, nef_x(self->population));
    out[POSITION] = bump.position;
    out[HEIGHT] = bump.height;
}

static bool offer_views(Nef* nef, const Memory* self)
{
    return nef_add_view(nef, (BasinView){.name = "basis",
                                         .about = "The orthonormal basis",
                                         .axis = "position",
                                         .from = -1,
                                         .to = 1,
                                         .rows = COEFFICIENTS,
                                         .columns = POINTS,
                                         .values = &self->basis[0][0]}) &&
           nef_add_view(nef, (BasinView){.name = "encoders",
                                         .about = "A sample of encoding functions",
                                         .axis = "position",
                                         .from = -1,
                                         .to = 1,
                                         .rows = SHOWN,
                                         .columns = POINTS,
                                         .values = &self->shown[0][0]});
}

static void vary(void* instance, NefRandom* random)
{
    stimulate(instance, nef_uniform(random, -1, 1), nef_x(((Memory*)instance)->population));
}

static bool build(Nef* nef, void* instance)
{
    Memory* self = instance;
    if (!find_basis(nef, self))
        return false;
    const NefBumpSpec valid = {.coefficients = COEFFICIENTS,
                               .least = {.position = -REACH, .height = LOWEST},
                               .most = {.position = REACH, .height = HIGHEST},
                               .shape = shape,
                               .context = self};
    self->bumps = nef_bumps(nef, &valid);
    if (!self->bumps)
        return false;

    double start[COEFFICIENTS], radius[COEFFICIENTS];
    stimulate(self, 0, start);
    for (int m = 0; m < COEFFICIENTS; m++)
        radius[m] = HIGHEST * sqrt(WIDTH * sqrt(NEF_PI)); /* the length of the highest bump */
    self->neurons = nef_neurons(nef, 0);
    const NefLif lif = {
        .neurons = self->neurons,
        .dimensions = COEFFICIENTS,
        .states = COEFFICIENTS,
        .terms = COEFFICIENTS,
        .start = start,
        .radius = radius,
        .context = self,
        .decode = decode,
        .sample = sample,
        .encoder = encoder,
        .intercept = intercept,
        .stimulate = stimulate,
        .stimulus = "the bump's position",
    };
    self->population = nef_lif(nef, &lif);
    return self->population && offer_views(nef, self);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Memory), .build = build, .step = step, .show = show, .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {NEF_NEEDS, {"target", "gate", ""}, {"level", "gate", ""}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "memory",
    .about = "A spiking working memory: a sample-and-hold for a position and a height.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .concurrent = true,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
