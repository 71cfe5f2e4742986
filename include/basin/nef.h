/* The kit that networks are written with: the Neural Engineering Framework, and a model clock.
 *
 * It is a static library that a plugin links. A network supplies its ports and a few callbacks; the
 * kit owns its memory, steps it in model time, and implements the callbacks of plugin.h.
 * Thread marks are explained there.
 *
 * The kit's structs only grow at their end, and a new field that is 0 or NULL asks for what the kit
 * did without it. So a plugin's source builds against any later kit and means the same, as long as
 * it fills each struct with an initialiser, which zeroes the fields that it leaves out. Name the
 * fields there: a list by position works too, but compilers warn once it is short. A plugin that is
 * already built carries its own copy of the kit, and is not affected. Its objects have to be
 * compiled with the headers of the library that they are linked with.
 *
 * SPDX-License-Identifier: GPL-2.0-or-later
 */
#ifndef BASIN_NEF_H
#define BASIN_NEF_H

#include <basin/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

#define NEF_PI 3.14159265358979323846

/* One step of the neurons' own clock. */
#define NEF_STEP_S 0.001

/* ---- Settings and inputs that the kit looks up by name ---- */

/* Starts a row of a table. C++ takes named fields without a warning only if none is left out, and
   before C++20 only as an extension. */
#ifdef __cplusplus
#define NEF_ROW(type) __extension__ type
#else
#define NEF_ROW(type)
#endif

/* clang-format off */
#define NEF_SETTING_SEED                                                                           \
    NEF_ROW(BasinSetting) {.name = "seed", .unit = NULL,                                           \
        .help = "the random draw; by default from --seed and the node's name",                     \
        .type = BASIN_INTEGER, .min = 0, .max = 9007199254740992.0, .fallback = NULL, .words = NULL}

#define NEF_SETTING_UNITS                                                                          \
    NEF_ROW(BasinSetting) {.name = "units", .unit = NULL,                                          \
        .help = "outputs scaled to about -1..1, or as in the equations",                           \
        .type = BASIN_WORD, .min = 0, .max = 0, .fallback = "audio", .words = "audio|model"}

/* `neurons` and `tau` are defaults, as text. With NULL for `neurons`, see nef_neurons(). */
#define NEF_SETTINGS(neurons, neurons_help, tau) NEF_SETTINGS_FROM(16, neurons, neurons_help, tau)

#define NEF_SETTINGS_FROM(least_neurons, neurons, neurons_help, tau)                               \
    NEF_ROW(BasinSetting) {.name = "neurons", .unit = NULL,                                        \
        .help = (neurons_help),                                                                    \
        .type = BASIN_INTEGER, .min = (least_neurons), .max = 1000000, .fallback = (neurons),      \
        .words = NULL},                                                                            \
    NEF_ROW(BasinSetting) {.name = "model", .unit = NULL,                                          \
        .help = "spikes, firing rates, or the equations alone",                                    \
        .type = BASIN_WORD, .min = 0, .max = 0, .fallback = "spiking",                             \
        .words = "spiking|rate|ideal"},                                                            \
    NEF_ROW(BasinSetting) {.name = "noise", .unit = NULL,                                          \
        .help = "deviation of each neuron's rate, as a share of the top rate",                     \
        .type = BASIN_NUMBER, .min = 0, .max = 1, .fallback = "0", .words = NULL},                 \
    NEF_ROW(BasinSetting) {.name = "tau", .unit = "s",                                             \
        .help = "synaptic time constant",                                                          \
        .type = BASIN_NUMBER, .min = 0.001, .max = 10, .fallback = (tau), .words = NULL},          \
    NEF_SETTING_SEED, NEF_SETTING_UNITS

/* Rows for a table of BasinNeed: the ideal model has no neurons. */
#define NEF_NEEDS {"neurons", "model", "spiking|rate"}, {"noise", "model", "spiking|rate"}

#define NEF_INPUT_SPEED                                                                            \
    NEF_ROW(BasinPort) {.name = "speed", .unit = NULL,                                             \
        .help = "model seconds per second; 0 freezes",                                             \
        .kind = BASIN_SIGNAL, .min = 0, .max = 250, .fallback = 1, .scale = 0, .offset = 0}

#define NEF_INPUT_RESET                                                                            \
    NEF_ROW(BasinPort) {.name = "reset", .unit = NULL,                                             \
        .help = "a rising edge returns it to its start",                                           \
        .kind = BASIN_TRIGGER, .min = 0, .max = 1, .fallback = 0, .scale = 0, .offset = 0}

#define NEF_INPUT_VARIATION                                                                        \
    NEF_ROW(BasinPort) {.name = "variation", .unit = NULL,                                         \
        .help = "picks the next start and its noise; 0 is the usual one",                          \
        .kind = BASIN_STEPPED, .min = 0, .max = 1000000, .fallback = 0, .scale = 0, .offset = 0}
/* clang-format on */

typedef enum NefModel {
    NEF_SPIKING,
    NEF_RATE,
    NEF_IDEAL,
} NefModel;

/* ---- Random numbers: the same on every machine ---- */

typedef struct NefRandom {
    uint64_t state;
} NefRandom;

/* [audio] */
double nef_uniform(NefRandom* random, double low, double high);
double nef_normal(NefRandom* random);

/* [audio] A point on the unit sphere. */
void nef_direction(NefRandom* random, uint32_t dimensions, double* vector);

/* [audio] From 0 to 1, like random numbers, but without the gaps and clumps that chance leaves
   among a few hundred. The sequences of `axis` 0, 1 and 2 are independent. */
double nef_evenly(uint32_t axis, double offset, uint32_t index);

/* ---- A network ---- */

/* An instance, as the host sees it. */
typedef struct Nef Nef;

/* What the inputs did during one step. They are clamped to their ports' ranges. */
typedef struct NefStep {
    const double* in;      /* a signal's mean, a trigger's peak, the latest value of any other */
    const uint32_t* edges; /* how often a trigger rose */
    double dt_s;           /* model time */
} NefStep;

/* `self` is the network's own struct, zeroed at first. The kit never copies it, so whatever changes
   while running belongs in nef_state() memory. A trigger named `reset` restores that memory. */
typedef struct NefNetwork {
    size_t size; /* of `self` */

    /* [build] On failure, the kit already has the cause: see nef_fail(). */
    bool (*build)(Nef* nef, void* self);

    /* [audio] Advances by one step. */
    void (*step)(void* self, const NefStep* step);

    /* [audio] The outputs in model units, given the inputs. The kit scales and interpolates. */
    void (*show)(const void* self, const double* in, double* out);

    /* [audio] Optional: how many times faster than model time the neurons' clock runs. It lets a
       population see the same dynamics whatever the time scale of the equations. */
    double (*pace)(const void* self, const double* in);

    /* [audio] Optional, for a scale that moves: turns `out` from model units into audio units. */
    void (*to_audio)(const void* self, const double* in, double* out);

    /* [audio] Instead of all that but `build`, for a network that steps once a sample. */
    void (*run)(void* self, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames);
    /* [build] Optional: frees what did not come from the kit, also after a failed build. */
    void (*destroy)(void* self);

    /* [audio] Optional: at a start for which NEF_INPUT_VARIATION is not 0, moves the state to a
       place that `random` picks. The kit has already given each nef_noise() a stream for that
       number. */
    void (*vary)(void* self, NefRandom* random);

    /* [build] Optional: runs the populations to measure them, and keeps the result in `self`. The
       setting `noise` is off meanwhile, and all state then returns to its start. It is not called
       with model=ideal. */
    void (*calibrate)(void* self);

    /* For a network that patches wire into loops: its outputs come a frame and a half sooner. That
       makes up for the frame that an input is held and the one that a cycle takes, so a loop
       through it is one step long at any sample rate from 1000 Hz up. */
    bool prompt;
} NefNetwork;

/* The callbacks of a BasinPlugin. Its `create` is one line that calls nef_create(). */
void* nef_create(const NefNetwork* network, const BasinConfig* config, BasinError* error);
void nef_destroy(void* instance);
void nef_run(void* instance, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames);
void nef_reset(void* instance);
const BasinPorts* nef_get_ports(const void* instance);
void nef_copy_state(void* to, const void* from);
const void* nef_extension(void* instance, const char* name);

/* What the setting `neurons` asks for: nothing where it has no value, or with model=ideal. */
BasinSize nef_size(const BasinPlugin* plugin, const BasinValue* settings);

#define NEF_CALLBACKS                                                                              \
    .destroy = nef_destroy, .run = nef_run, .reset = nef_reset, .get_ports = nef_get_ports,        \
    .copy_state = nef_copy_state, .extension = nef_extension, .size = nef_size

/* ---- While building. What gives NULL or false has already recorded why. ---- */

const BasinConfig* nef_config(const Nef* nef);

/* Never NULL: a setting that the plugin does not declare is not `present`. */
const BasinValue* nef_setting(const Nef* nef, const char* name);

/* The setting `neurons`, or `fallback` if it has no value. */
uint32_t nef_neurons(const Nef* nef, uint32_t fallback);

/* A stream of its own each time, from the instance's seed. */
NefRandom nef_random(Nef* nef);

/* Records the cause, blaming `setting` if it is not NULL. Gives false. */
bool nef_fail(Nef* nef, const char* setting, const char* format, ...)
    __attribute__((format(printf, 3, 4)));

/* Zeroed memory, aligned for any vector, that lasts as long as the instance. nef_state() memory is
   also reset and copied, so it holds no pointers. */
void* nef_memory(Nef* nef, size_t count, size_t size);
void* nef_state(Nef* nef, size_t count, size_t size);

/* Replaces the descriptor's ports for this instance. The arrays must last as long as it does. */
void nef_set_ports(Nef* nef, BasinPorts ports);

/* Gives the instance its own copy of its input ports, whose ranges it may then change. */
BasinPort* nef_own_inputs(Nef* nef);

/* The name of the kernel that was chosen, for a network with a neuron loop of its own. */
const char* nef_kernel_name(const Nef* nef);

/* [build] A stream that is part of the running state, but that the input `reset` leaves alone. */
NefRandom* nef_noise(Nef* nef);

/* [build] Prepares a warning for the user, and gives its index; or -1. */
int nef_add_warning(Nef* nef, const char* format, ...) __attribute__((format(printf, 2, 3)));

/* [audio] The user is told once. An index of -1 does nothing. */
void nef_raise_warning(Nef* nef, int index);

/* ---- Extensions. Populations bring `activity`, `tuning` and `weights` by themselves. ---- */

/* The network's own struct, for the functions of a table that it offers. */
void* nef_self(void* instance);

/* For those functions too: the inputs within their ports' ranges, valid until the next call. */
const double* nef_clamped(void* instance, const double* inputs);

/* Offers the network's own table, which must last as long as the instance, as an extension. */
bool nef_offer(Nef* nef, const char* name, const void* table);

/* [build] For a network with `run`: offers ext/together.h. Each call's instance is a `self`. */
typedef void (*NefTogether)(const BasinCall* calls, uint32_t count, uint32_t frames);
bool nef_offer_together(Nef* nef, NefTogether run);

/* Offers `activity` for a network with neurons of its own, which it then reports in each step. */
void nef_offer_activity(Nef* nef, uint32_t neurons, bool spiking);

/* [audio] Preparing a report is worth it only while someone watches. */
bool nef_is_watched(const Nef* nef);
void nef_report(const Nef* nef, uint32_t first, uint32_t count, const float* activity);

/* [audio] A quicker way for a network that knows which neurons have fired, in as many calls as it
   likes. If this gives false, the watcher needs nef_report() instead. */
bool nef_report_spikes(const Nef* nef, const uint32_t* neurons, uint32_t count);

/* As BasinFlow, but with `self`, and with the inputs clamped. */
typedef struct NefFlow {
    uint32_t dimensions;
    const char* const* names;
    void (*bounds)(const void* self, const double* in, double* low, double* high);
    void (*slope)(const void* self, const double* in, const double* x, double* slope);
    void (*state)(const void* self, const double* in, double* x);

    /* Optional: puts the populations at x. The kit then finds the neurons' slope by taking a step.
     */
    void (*place)(void* self, const double* in, const double* x);

    const double* periods;
    const char* caveat;
} NefFlow;

void nef_offer_flow(Nef* nef, NefFlow flow);

/* Offers a table for `basin analyze tuning` (curves) or `weights` (a matrix) to draw with --view.
   All that it points to must last as long as the instance. */
bool nef_add_view(Nef* nef, BasinView view);

/* ---- Populations ----
 *
 * A population encodes a vector x, and decodes `terms` from its spikes. The first `states` values
 * of x are the state of its recurrent synapse, and the first `states` terms feed that synapse:
 * they are usually x itself. The network sets the rest of x directly.
 *
 * With model=rate, firing rates stand in for spikes. With model=ideal there are no neurons, and the
 * terms are exact. */

typedef struct NefPopulation NefPopulation;

typedef struct NefLif {
    uint32_t neurons, dimensions, states, terms;
    const double* start;           /* x, or NULL for zeros */
    const double *centre, *radius; /* of each axis, or NULL for 0 and 1 */
    void* context;                 /* for the callbacks; it must last as long as the instance */

    /* Spiking LIF neurons answer early, which would make every cycle fast and damp every
       oscillation, so the terms are delayed by as much. 0 stands for the usual 1.8 steps. */
    double lead_steps;

    /* What follows may be 0, for the usual. */
    uint32_t points;       /* evaluation points: 2400 */
    double regularisation; /* the least noise that decoders allow for, in top rates: 0.005 */
    double tau_s;          /* the setting `tau` */

    /* [audio] The terms at x. The decoders are fitted to this. */
    void (*decode)(const void* context, const double* x, double* terms);

    /* [build] The next evaluation point: a place where x really goes. */
    void (*sample)(void* context, NefRandom* random, double* x);

    /* [build] Optional: a neuron's preferred direction, of any length. By default, any. */
    void (*encoder)(void* context, NefRandom* random, double* direction);
    /* [build] Optional: a neuron's intercept along its preferred direction, in radii and below 1.
           By default, uniform from -1 to 0.95. */
    double (*intercept)(void* context, NefRandom* random);

    /* [build] Optional: the x for a stimulus from -1 to 1, against which tuning curves are drawn,
       and its name. By default it is the first axis, or with several each neuron's preferred
       direction. */
    void (*stimulate)(const void* context, double stimulus, double* x);
    const char* stimulus;

    /* [build] Optional: a neuron's rate at one radius. By default, uniform from 200 to 400 Hz. */
    double (*top_rate_hz)(void* context, NefRandom* random);

    /* With a `membrane_s` above 0 the neurons have these time constants, and not 10 and 1 ms. They
       then run at about half the speed, but can be inhibited, and can learn. */
    double membrane_s, refractory_s;
    bool learns;

    /* For how many steps the network sums the terms. An error of the decoders grows with each step,
       and noise only as their root, so the decoders allow for less noise. */
    double summed_steps;

    /* [build] Optional, in place of `lead_steps`: x at each step of a typical, smooth motion. The
       lead depends on the tuning and the decoders, and is measured along it. */
    void (*motion)(const void* context, uint32_t step, double* x);
    double lag_steps; /* of the network's own wiring, which the lead may make up for */
} NefLif;

/* [build] Leaky integrate-and-fire neurons with random tuning, and least-squares decoders. */
NefPopulation* nef_lif(Nef* nef, const NefLif* spec);

/* [build] Non-leaky integrate-and-fire neurons whose spikes interleave. They decode x and nothing
   else, but with next to no noise. At x = `range` the busiest fire once a step; beyond it, bursts.
   All of x is state. `start` may be NULL. */
NefPopulation* nef_staggered(Nef* nef, uint32_t neurons, uint32_t dimensions, double range,
                             const double* start);

/* [audio] For LIF neurons with a `membrane_s`: from 0, to 1 for silence whatever they encode. */
void nef_inhibit(NefPopulation* population, double share);

/* [audio] After nef_fire(), for those that learn: the PES rule. Each decoder moves against its
   term's error, in proportion to its neuron's activity as the synapse has smoothed it. A term then
   changes by about -errors[term], so those are small shares of the errors. */
void nef_learn(NefPopulation* population, const double* errors);

/* [build] A neuron's current is <encoder, x> plus the bias that this gives. Each of its spikes adds
   `decoder` to the terms. */
double nef_wiring(const NefPopulation* population, uint32_t neuron, double* encoder,
                  double* decoder);

/* [build] Keeps a population that only serves an optional output out of the extensions. */
void nef_hide(NefPopulation* population);

/* [audio] What the population encodes now. */
double* nef_x(const NefPopulation* population);

/* [audio] Runs the neurons for a step, and gives the terms that their spikes stand for. */
const double* nef_fire(NefPopulation* population);

/* [audio] After nef_fire(), steps the synapse. With a = exp(-NEF_STEP_S / tau),
 *
 *     x <- a x + (1 - a) term + change
 *
 * so where the terms decode x, it moves by just `change`. This is the discrete form of feeding
 * tau f(x) + x through the synapse. */
void nef_move(NefPopulation* population, const double* change);

/* [audio] nef_move() for dx/dt = `slope`, to second order in dt. */
void nef_flow(NefPopulation* population, const double* slope, double dt_s);

/* ---- A controllable integrator: x <- pole x + drive, with a pole that may move each step ---- */

typedef enum NefCircuit {
    NEF_CLEAN,  /* staggered neurons; the pole is the gain of the recurrent synapse */
    NEF_JOINT,  /* LIF neurons hold x and the feedback gain A', and decode their product */
    NEF_STAGED, /* LIF neurons hold x, and a second population forms the product */
    NEF_GAIN,   /* LIF neurons hold x; the pole is the gain of the recurrent synapse */
} NefCircuit;

typedef struct NefIntegratorSpec {
    NefCircuit circuit;
    uint32_t neurons;
    double lowest_pole, highest_pole;
    /* It is to hold values, and not to filter sound: the decoders are best at a pole of 1. */
    bool holds;
} NefIntegratorSpec;

typedef struct NefIntegrator NefIntegrator;

/* [build] x starts at 0. LIF neurons saturate just beyond -1..1. */
NefIntegrator* nef_integrator(Nef* nef, const NefIntegratorSpec* spec);

/* [build] As nef_hide(). */
void nef_integrator_hide(NefIntegrator* self);

/* [audio] */
double nef_integrator_value(const NefIntegrator* self);
void nef_integrator_set(NefIntegrator* self, double x);
void nef_integrator_step(NefIntegrator* self, double pole, double drive);

/* [audio] `count` steps at one pole, but faster. `values` gets the value after each. */
void nef_integrator_run(NefIntegrator* self, double pole, const double* drives, double* values,
                        uint32_t count);

/* [audio] Whether x is too small for the neurons to tell from 0. Left alone, it could keep a few
   of them firing for ever; set it to exactly 0 instead. With the setting `noise` it never is. */
bool nef_integrator_is_faint(const NefIntegrator* self);

#ifdef __cplusplus
}
#endif
#endif
