#include <basin/nef.h>

static const BasinSetting settings[] = {NEF_SETTINGS("200", "size of the population", "0.1")};
static const BasinPort inputs[] = {{.name = "in", .help = "a push"}, NEF_INPUT_SPEED};
static const BasinPort outputs[] = {{.name = "out", .help = "rests at -1 or 1"}};
typedef struct { NefPopulation* neurons; } Switch;

static void decode(const void* context, const double* x, double* terms) {
    terms[0] = x[0];                /* holds the state */
    terms[1] = x[0] - pow(x[0], 3); /* moves it */
}
static void sample(void* context, NefRandom* random, double* x) { x[0] = nef_uniform(random, -1.5, 1.5); }
static bool build(Nef* nef, void* self) {
    const NefLif lif = {.neurons = nef_neurons(nef, 0), .dimensions = 1, .states = 1, .terms = 2,
                        .radius = &(double){1.5}, .decode = decode, .sample = sample};
    return (((Switch*)self)->neurons = nef_lif(nef, &lif)) != NULL;
}
static void step(void* self, const NefStep* step) {
    NefPopulation* neurons = ((Switch*)self)->neurons;
    nef_flow(neurons, &(double){nef_fire(neurons)[1] + step->in[0]}, step->dt_s);
}
static void show(const void* self, const double* in, double* out) { out[0] = nef_x(((const Switch*)self)->neurons)[0]; }

static const NefNetwork network = {.size = sizeof(Switch), .build = build, .step = step, .show = show};
static void* create(const BasinConfig* config, BasinError* error) { return nef_create(&network, config, error); }
const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER, .name = "switch", .about = "Two point attractors.", .create = create, NEF_CALLBACKS,
    .settings = settings, .setting_count = BASIN_COUNT(settings),
    .ports = {inputs, BASIN_COUNT(inputs), outputs, BASIN_COUNT(outputs)},
};
