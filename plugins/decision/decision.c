/* A choice between two, by slow reverberation (Wang 2002).
 *
 * Pools A and B each excite themselves, and compete through shared inhibition. All cells are
 * connected, with weights that depend on their pools alone, so the synapses are summed by pool.
 * The equations of a cell are in cells.c. */
#include "poisson.h"
#include "spikes.h"

#include <basin/nef.h>
#include <string.h>

#define BACKGROUND_HZ 2400.0
#define STIMULUS_HZ 40.0
#define JITTER_HZ 4.0
#define WITHIN 1.7f
#define BETWEEN 0.8765f
#define RATE_MS 50.0
#define CHOSEN_HZ 15.0
#define FORGOTTEN_HZ 6.0
#define STEP_S 0.0001

/* Where it starts. */
#define RESTING_HZ 2.4f
#define RESTING_INHIBITORY_HZ 8.1f
#define RESTING_NMDA 0.14f

enum { DELAY_STEPS = 5, JITTER_STEPS = 500 };
enum { A, B, OTHERS, INHIBITORY, POOLS };
enum { COHERENCE, GATE, RESET, SPEED };
enum { CHOICE = 2 };

/* clang-format off */
static const CellType pyramidal =   {.capacitance = 500, .leak = 25, .refractory_steps = 20, .external = 2.1f,  .ampa = 0.05f, .nmda = 0.165f, .gaba = 1.3f};
static const CellType interneuron = {.capacitance = 200, .leak = 20, .refractory_steps = 10, .external = 1.62f, .ampa = 0.04f, .nmda = 0.13f,  .gaba = 1.0f};

static const Pool pools[POOLS] = {
    [A] =          {.first = 0,    .count = 240,  .type = &pyramidal,   .excites = true},
    [B] =          {.first = 240,  .count = 240,  .type = &pyramidal,   .excites = true},
    [OTHERS] =     {.first = 480,  .count = 1120, .type = &pyramidal,   .excites = true},
    [INHIBITORY] = {.first = 1600, .count = 400,  .type = &interneuron, .excites = false},
};

/* To a row, from a column. */
static const float weight[POOLS][POOLS] = {
    [A] =          {WITHIN,  BETWEEN, BETWEEN, 1},
    [B] =          {BETWEEN, WITHIN,  BETWEEN, 1},
    [OTHERS] =     {1,       1,       1,       1},
    [INHIBITORY] = {1,       1,       1,       1},
};

static const BasinSetting settings[] = {NEF_SETTING_SEED, NEF_SETTING_UNITS};

static const BasinPort inputs[] = {
    [COHERENCE] = {.name = "coherence", .unit = "%", .min = -100, .max = 100,
                   .help = "the evidence; positive favours A"},
    [GATE] =      {.name = "gate", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                   .help = "the stimulus is on while this is high"},
    [RESET] =     {.name = "reset", .kind = BASIN_TRIGGER, .min = 0, .max = 1,
                   .help = "returns to rest, for a trial with new noise"},
    [SPEED] =     NEF_INPUT_SPEED,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [A] =      {.name = "a", .unit = "Hz", .min = 0, .max = 60, .scale = 1.0 / 60,
                .help = "the firing rate of pool A"},
    [B] =      {.name = "b", .unit = "Hz", .min = 0, .max = 60, .scale = 1.0 / 60,
                .help = "the firing rate of pool B"},
    [CHOICE] = {.name = "choice", .kind = BASIN_STEPPED, .min = -1, .max = 1, .scale = 1,
                .help = "1 for A, -1 for B, 0 while undecided"},
};
/* clang-format on */

typedef struct State {
    Cells cells;
    Recent recent[POOLS];
    NmdaHistory history;
    uint64_t now;                    /* steps so far */
    double nmda[POOLS];              /* the sum of s */
    Gating sent[DELAY_STEPS][POOLS]; /* a ring, in which `oldest` arrives now */
    uint32_t oldest, jitter_age;
    double jitter_hz[2], rate_hz[2], choice;
} State;

typedef struct Decision {
    const Nef* nef;
    State* state;
    NefRandom* noise;
    const CellLoops* loops;
    double train_hz[POOLS]; /* what `trains` were last worked out for */
    Train trains[POOLS];
    Fired fired;           /* scratch */
    float spikes[NEURONS]; /* scratch, all 0 between reports */
    uint32_t listed[NEURONS],
        listed_count; /* likewise: the spikes of this step, if it is watched */
} Decision;

static double stimulus_hz(const double* in, int pool)
{
    return STIMULUS_HZ * (1 + (pool == A ? 1 : -1) * in[COHERENCE] / 100);
}

static void stimulate(Decision* self, const double* in)
{
    State* state = self->state;
    const uint32_t key = (uint32_t)nef_uniform(self->noise, 0, UINT32_MAX);
    for (int p = 0; p < POOLS; p++) {
        if (p <= B && state->jitter_age == 0)
            state->jitter_hz[p] = JITTER_HZ * nef_normal(self->noise);
        const double more_hz =
            p <= B && in[GATE] > 0.5 ? stimulus_hz(in, p) + state->jitter_hz[p] : 0;
        const double hz = BACKGROUND_HZ + (more_hz > 0 ? more_hz : 0);
        if (hz != self->train_hz[p])
            self->trains[p] = poisson_train(hz * STEP_S);
        self->train_hz[p] = hz;
        self->loops->bombard(&state->cells, &pools[p], &self->trains[p], key);
    }
    state->jitter_age = (state->jitter_age + 1) % JITTER_STEPS;
}

static void choose(State* state)
{
    if (state->choice != 0 && state->rate_hz[state->choice > 0 ? A : B] < FORGOTTEN_HZ)
        state->choice = 0;
    const int leader = state->rate_hz[A] >= state->rate_hz[B] ? A : B;
    if (state->choice == 0 && state->rate_hz[leader] > CHOSEN_HZ)
        state->choice = leader == A ? 1 : -1;
}

static void report(Decision* self)
{
    if (!nef_report_spikes(self->nef, self->listed, self->listed_count)) {
        for (uint32_t i = 0; i < self->listed_count; i++)
            self->spikes[self->listed[i]] = 1;
        nef_report(self->nef, 0, NEURONS, self->spikes);
        memset(self->spikes, 0, sizeof self->spikes);
    }
    self->listed_count = 0;
}

/* Gives the number of spikes. */
static float step_pool(Decision* self, int p, const Gating* input)
{
    State* state = self->state;
    Fired* fired = &self->fired;
    fired->count = self->loops->charge(&state->cells, &pools[p], input, fired->cells);
    if (pools[p].excites)
        state->nmda[p] = state->nmda[p] * (double)NMDA_KEEP +
                         (double)self->loops->open_channels(&state->recent[p]);
    spikes_take(&state->cells, &state->history, &state->recent[p], &pools[p], fired, state->now);
    for (uint32_t i = 0; i < fired->count && nef_is_watched(self->nef); i++)
        self->listed[self->listed_count++] = fired->cells[i];
    return (float)fired->count;
}

static void step(void* instance, const NefStep* step)
{
    Decision* self = instance;
    State* state = self->state;
    state->now++;
    stimulate(self, step->in);

    Gating input[POOLS] = {0}, *sent = state->sent[state->oldest];
    for (int to = 0; to < POOLS; to++)
        for (int from = 0; from < POOLS; from++) {
            input[to].ampa += weight[to][from] * sent[from].ampa;
            input[to].nmda += weight[to][from] * sent[from].nmda;
            input[to].gaba += weight[to][from] * sent[from].gaba;
        }

    const Gating* last = state->sent[(state->oldest + DELAY_STEPS - 1) % DELAY_STEPS];
    for (int p = 0; p < POOLS; p++) {
        const float spikes = step_pool(self, p, &input[p]);
        if (pools[p].excites)
            sent[p] = (Gating){.ampa = last[p].ampa * (1 - STEP_MS / AMPA_MS) + spikes,
                               .nmda = (float)state->nmda[p]};
        else
            sent[p] = (Gating){.gaba = last[p].gaba * (1 - STEP_MS / GABA_MS) + spikes};
        if (p <= B)
            state->rate_hz[p] += (double)STEP_MS / RATE_MS *
                                 ((double)spikes / pools[p].count / STEP_S - state->rate_hz[p]);
    }
    state->oldest = (state->oldest + 1) % DELAY_STEPS;
    choose(state);
    if (nef_is_watched(self->nef))
        report(self);
}

static double pace(const void* instance, const double* in)
{
    (void)instance;
    (void)in;
    return NEF_STEP_S / STEP_S;
}

static void show(const void* instance, const double* in, double* out)
{
    (void)in;
    const State* state = ((const Decision*)instance)->state;
    out[A] = state->rate_hz[A];
    out[B] = state->rate_hz[B];
    out[CHOICE] = state->choice;
}

/* The share of NMDA channels that magnesium leaves open. */
static double unblocked(double v_mv)
{
    return 1 / (1 + exp(-0.062 * v_mv) / 3.57);
}

/* The mean current in pA for each Hz, into a cell at its reset voltage. NMDA saturates, and this is
   its slope at low rates. */
static double synapse(int to, int from)
{
    const CellType* type = pools[to].type;
    if (!pools[from].excites)
        return (double)(weight[to][from] * type->gaba * GABA_MS * (REST_MV - RESET_MV)) / 1000;
    const double opened = 1 - exp((double)(-NMDA_PER_MS * NMDA_RISE_MS));
    const double nmda = (double)(type->nmda * NMDA_MS) * opened * unblocked((double)RESET_MV);
    return (double)(weight[to][from] * -RESET_MV) * ((double)(type->ampa * AMPA_MS) + nmda) / 1000;
}

static bool fill(void* instance, const double* in, double* weights, double* bias)
{
    (void)instance;
    for (int to = 0; to < POOLS; to++) {
        const double hz = BACKGROUND_HZ + (to <= B && in[GATE] > 0.5 ? stimulus_hz(in, to) : 0);
        for (uint32_t i = 0; i < pools[to].count; i++) {
            *bias++ = hz * (double)(pools[to].type->external * AMPA_MS * -RESET_MV) / 1000;
            for (int from = 0; from < POOLS; from++) {
                const double value = synapse(to, from);
                for (uint32_t j = 0; j < pools[from].count; j++)
                    *weights++ = value;
            }
        }
    }
    return true;
}

/* Near the resting state, so that a trial can begin at once. */
static void rest(State* state, NefRandom random)
{
    for (int i = 0; i < NEURONS; i++) {
        state->cells.v[i] = stored_voltage((float)nef_uniform(&random, (double)RESET_MV, -51));
        state->cells.external[i] = fraction((float)BACKGROUND_HZ * AMPA_MS / 1000 / EXTERNAL_SPAN);
        state->cells.open[i] = OPEN;
        state->history.nmda[i] = RESTING_NMDA;
    }
    for (int age = 0; age < DELAY_STEPS; age++)
        for (int p = 0; p < POOLS; p++) {
            const float count = (float)pools[p].count;
            state->nmda[p] = (double)(count * RESTING_NMDA);
            state->sent[age][p] =
                pools[p].excites ? (Gating){.ampa = count * RESTING_HZ * AMPA_MS / 1000,
                                            .nmda = count * RESTING_NMDA}
                                 : (Gating){.gaba = count * RESTING_INHIBITORY_HZ * GABA_MS / 1000};
        }
    state->rate_hz[A] = state->rate_hz[B] = (double)RESTING_HZ;
}

#define CHOOSE(kernel)                                                                             \
    if (strcmp(nef_kernel_name(nef), #kernel) == 0)                                                \
        self->loops = &cell_loops_##kernel;

static bool build(Nef* nef, void* instance)
{
    static const BasinWeights weights = {
        .struct_size = sizeof(BasinWeights), .neurons = NEURONS, .fill = fill};
    Decision* self = instance;
    self->nef = nef;
    self->state = nef_state(nef, 1, sizeof(State));
    self->noise = nef_noise(nef);
    if (!self->state || !self->noise)
        return false;
    NEF_EACH_KERNEL(CHOOSE)
    rest(self->state, nef_random(nef));
    nef_offer_activity(nef, NEURONS, true);
    return nef_offer(nef, BASIN_EXTENSION_WEIGHTS, &weights);
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Decision), .build = build, .step = step, .show = show, .pace = pace};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {{"coherence", "gate", ""}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "decision",
    .about = "Two pools of spiking neurons weigh the evidence, choose, and remember.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 1,
    BASIN_NEEDS(needs),
};
