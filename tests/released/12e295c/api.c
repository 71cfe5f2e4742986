/* The released headers' macros, constants, structs and functions. It builds while they hold. */
#include <basin/bump.h>
#include <basin/expr.h>
#include <basin/nef.h>
#include <basin/plugin.h>
#include <basin/rate.h>

#define SAME_TYPE(a, b) __builtin_types_compatible_p(__typeof__(a), __typeof__(b))
#define CONSTANT(name, value) _Static_assert(name == (value), #name " has another value")
#define FIELD(type, name) \
    _Static_assert(offsetof(type, name) == offsetof(struct Released##type, name) && \
                   SAME_TYPE(((type*)0)->name, ((struct Released##type*)0)->name), \
                   #type "." #name " has another place or type")
#define FUNCTION(result, name, parameters) \
    _Static_assert(SAME_TYPE(name, result parameters), #name " has another type"); \
    result (*const released_##name) parameters = name

/* ---- bump.h ---- */

CONSTANT(NEF_BUMP_MAX_COEFFICIENTS, 16);

struct ReleasedNefBump {
    double position, height;
};
FIELD(NefBump, position);
FIELD(NefBump, height);

struct ReleasedNefBumpSpec {
    uint32_t coefficients;
    NefBump least, most;
    bool cyclic;
    void (*shape)(const void* context, double position, double* x);
    const void* context;
};
FIELD(NefBumpSpec, coefficients);
FIELD(NefBumpSpec, least);
FIELD(NefBumpSpec, most);
FIELD(NefBumpSpec, cyclic);
FIELD(NefBumpSpec, shape);
FIELD(NefBumpSpec, context);

FUNCTION(NefBumps*, nef_bumps, (Nef* nef, const NefBumpSpec* spec));
FUNCTION(void, nef_bump_write, (const NefBumps* self, NefBump bump, double* x));
FUNCTION(NefBump, nef_bump_read, (const NefBumps* self, const double* x));
FUNCTION(void, nef_bump_clean, (const NefBumps* self, const double* x, double* clean));
FUNCTION(void, nef_bump_sample, (const NefBumps* self, NefRandom* random, double deviation, double* x));
FUNCTION(void, nef_bump_load, (const NefBumps* self, const NefStep* step, uint32_t gate, NefBump target, double* x));
FUNCTION(bool, nef_bump_is_loading, (const NefBumps* self));

/* ---- expr.h ---- */

#ifndef BASIN_SERVICE_EXPR
#error BASIN_SERVICE_EXPR is gone
#endif

struct ReleasedBasinExprError {
    char message[384];
    size_t offset;
};
FIELD(BasinExprError, message);
FIELD(BasinExprError, offset);

struct ReleasedBasinExprApi {
    uint32_t struct_size;
    BasinExpr* (*compile)(const char* text, const char* const* names, uint32_t name_count, BasinExprError* error);
    void (*destroy)(BasinExpr* expr);
    double (*evaluate)(const BasinExpr* expr, const double* values);
    bool (*uses)(const BasinExpr* expr, uint32_t index);
};
FIELD(BasinExprApi, struct_size);
FIELD(BasinExprApi, compile);
FIELD(BasinExprApi, destroy);
FIELD(BasinExprApi, evaluate);
FIELD(BasinExprApi, uses);


/* ---- nef.h ---- */

#ifndef NEF_PI
#error NEF_PI is gone
#endif
#ifndef NEF_STEP_S
#error NEF_STEP_S is gone
#endif
#ifndef NEF_SETTING_SEED
#error NEF_SETTING_SEED is gone
#endif
#ifndef NEF_SETTING_UNITS
#error NEF_SETTING_UNITS is gone
#endif
#ifndef NEF_SETTINGS
#error NEF_SETTINGS is gone
#endif
#ifndef NEF_INPUT_SPEED
#error NEF_INPUT_SPEED is gone
#endif
#ifndef NEF_CALLBACKS
#error NEF_CALLBACKS is gone
#endif
CONSTANT(NEF_SPIKING, 0);
CONSTANT(NEF_RATE, 1);
CONSTANT(NEF_IDEAL, 2);
CONSTANT(NEF_CLEAN, 0);
CONSTANT(NEF_JOINT, 1);
CONSTANT(NEF_STAGED, 2);
CONSTANT(NEF_GAIN, 3);

struct ReleasedNefRandom {
    uint64_t state;
};
FIELD(NefRandom, state);

struct ReleasedNefStep {
    const double* in;
    const uint32_t* edges;
    double dt_s;
};
FIELD(NefStep, in);
FIELD(NefStep, edges);
FIELD(NefStep, dt_s);

struct ReleasedNefNetwork {
    size_t size;
    bool (*build)(Nef* nef, void* self);
    void (*step)(void* self, const NefStep* step);
    void (*show)(const void* self, const double* in, double* out);
    double (*pace)(const void* self, const double* in);
    void (*to_audio)(const void* self, const double* in, double* out);
    void (*run)(void* self, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames);
    void (*destroy)(void* self);
};
FIELD(NefNetwork, size);
FIELD(NefNetwork, build);
FIELD(NefNetwork, step);
FIELD(NefNetwork, show);
FIELD(NefNetwork, pace);
FIELD(NefNetwork, to_audio);
FIELD(NefNetwork, run);
FIELD(NefNetwork, destroy);

struct ReleasedNefFlow {
    uint32_t dimensions;
    const char* const* names;
    void (*bounds)(const void* self, const double* in, double* low, double* high);
    void (*slope)(const void* self, const double* in, const double* x, double* slope);
    void (*state)(const void* self, const double* in, double* x);
    void (*place)(void* self, const double* in, const double* x);
};
FIELD(NefFlow, dimensions);
FIELD(NefFlow, names);
FIELD(NefFlow, bounds);
FIELD(NefFlow, slope);
FIELD(NefFlow, state);
FIELD(NefFlow, place);

struct ReleasedNefLif {
    uint32_t neurons, dimensions, states, terms;
    const double* start;
    const double *centre, *radius;
    void* context;
    double lead_steps;
    uint32_t points;
    double regularisation;
    double tau_s;
    void (*decode)(const void* context, const double* x, double* terms);
    void (*sample)(void* context, NefRandom* random, double* x);
    void (*encoder)(void* context, NefRandom* random, double* direction);
    double (*intercept)(void* context, NefRandom* random);
    void (*stimulate)(const void* context, double stimulus, double* x);
    const char* stimulus;
};
FIELD(NefLif, neurons);
FIELD(NefLif, dimensions);
FIELD(NefLif, states);
FIELD(NefLif, terms);
FIELD(NefLif, start);
FIELD(NefLif, centre);
FIELD(NefLif, radius);
FIELD(NefLif, context);
FIELD(NefLif, lead_steps);
FIELD(NefLif, points);
FIELD(NefLif, regularisation);
FIELD(NefLif, tau_s);
FIELD(NefLif, decode);
FIELD(NefLif, sample);
FIELD(NefLif, encoder);
FIELD(NefLif, intercept);
FIELD(NefLif, stimulate);
FIELD(NefLif, stimulus);

struct ReleasedNefIntegratorSpec {
    NefCircuit circuit;
    uint32_t neurons;
    double lowest_pole, highest_pole;
    bool holds;
};
FIELD(NefIntegratorSpec, circuit);
FIELD(NefIntegratorSpec, neurons);
FIELD(NefIntegratorSpec, lowest_pole);
FIELD(NefIntegratorSpec, highest_pole);
FIELD(NefIntegratorSpec, holds);

FUNCTION(double, nef_uniform, (NefRandom* random, double low, double high));
FUNCTION(double, nef_normal, (NefRandom* random));
FUNCTION(void, nef_direction, (NefRandom* random, uint32_t dimensions, double* vector));
FUNCTION(void*, nef_create, (const NefNetwork* network, const BasinConfig* config, BasinError* error));
FUNCTION(void, nef_destroy, (void* instance));
FUNCTION(void, nef_run, (void* instance, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames));
FUNCTION(void, nef_reset, (void* instance));
FUNCTION(const BasinPorts*, nef_get_ports, (const void* instance));
FUNCTION(void, nef_copy_state, (void* to, const void* from));
FUNCTION(const void*, nef_extension, (void* instance, const char* name));
FUNCTION(const BasinConfig*, nef_config, (const Nef* nef));
FUNCTION(const BasinValue*, nef_setting, (const Nef* nef, const char* name));
FUNCTION(uint32_t, nef_neurons, (const Nef* nef, uint32_t fallback));
FUNCTION(NefRandom, nef_random, (Nef* nef));
FUNCTION(bool, nef_fail, (Nef* nef, const char* setting, const char* format, ...));
FUNCTION(void*, nef_memory, (Nef* nef, size_t count, size_t size));
FUNCTION(void*, nef_state, (Nef* nef, size_t count, size_t size));
FUNCTION(void, nef_set_ports, (Nef* nef, BasinPorts ports));
FUNCTION(BasinPort*, nef_own_inputs, (Nef* nef));
FUNCTION(const char*, nef_kernel_name, (const Nef* nef));
FUNCTION(NefRandom*, nef_noise, (Nef* nef));
FUNCTION(void*, nef_self, (void* instance));
FUNCTION(const double*, nef_clamped, (void* instance, const double* inputs));
FUNCTION(bool, nef_offer, (Nef* nef, const char* name, const void* table));
FUNCTION(void, nef_offer_activity, (Nef* nef, uint32_t neurons, bool spiking));
FUNCTION(bool, nef_is_watched, (const Nef* nef));
FUNCTION(void, nef_report, (const Nef* nef, uint32_t first, uint32_t count, const float* activity));
FUNCTION(void, nef_offer_flow, (Nef* nef, NefFlow flow));
FUNCTION(bool, nef_add_view, (Nef* nef, BasinView view));
FUNCTION(NefPopulation*, nef_lif, (Nef* nef, const NefLif* spec));
FUNCTION(NefPopulation*, nef_staggered, (Nef* nef, uint32_t neurons, uint32_t dimensions, double range, const double* start));
FUNCTION(void, nef_hide, (NefPopulation* population));
FUNCTION(double*, nef_x, (const NefPopulation* population));
FUNCTION(const double*, nef_fire, (NefPopulation* population));
FUNCTION(void, nef_move, (NefPopulation* population, const double* change));
FUNCTION(void, nef_flow, (NefPopulation* population, const double* slope, double dt_s));
FUNCTION(NefIntegrator*, nef_integrator, (Nef* nef, const NefIntegratorSpec* spec));
FUNCTION(void, nef_integrator_hide, (NefIntegrator* self));
FUNCTION(double, nef_integrator_value, (const NefIntegrator* self));
FUNCTION(void, nef_integrator_set, (NefIntegrator* self, double x));
FUNCTION(void, nef_integrator_step, (NefIntegrator* self, double pole, double drive));
FUNCTION(void, nef_integrator_run, (NefIntegrator* self, double pole, const double* drives, double* values, uint32_t count));
FUNCTION(bool, nef_integrator_is_faint, (const NefIntegrator* self));

/* ---- plugin.h ---- */

#ifndef BASIN_ABI_VERSION
#error BASIN_ABI_VERSION is gone
#endif
#ifndef BASIN_COUNT
#error BASIN_COUNT is gone
#endif
#ifndef BASIN_PLUGIN_HEADER
#error BASIN_PLUGIN_HEADER is gone
#endif
#ifndef BASIN_EXTENSION_ACTIVITY
#error BASIN_EXTENSION_ACTIVITY is gone
#endif
#ifndef BASIN_EXTENSION_TUNING
#error BASIN_EXTENSION_TUNING is gone
#endif
#ifndef BASIN_EXTENSION_WEIGHTS
#error BASIN_EXTENSION_WEIGHTS is gone
#endif
#ifndef BASIN_EXTENSION_FLOW
#error BASIN_EXTENSION_FLOW is gone
#endif
#ifndef BASIN_EXTENSION_KERNEL
#error BASIN_EXTENSION_KERNEL is gone
#endif
#ifndef BASIN_EXTENSION_VIEWS
#error BASIN_EXTENSION_VIEWS is gone
#endif
CONSTANT(BASIN_SIGNAL, 0);
CONSTANT(BASIN_TRIGGER, 1);
CONSTANT(BASIN_STEPPED, 2);
CONSTANT(BASIN_CYCLIC, 3);
CONSTANT(BASIN_INPUT_CONSTANT, 1 << 0);
CONSTANT(BASIN_OUTPUT_UNUSED, 1 << 0);
CONSTANT(BASIN_NUMBER, 0);
CONSTANT(BASIN_INTEGER, 1);
CONSTANT(BASIN_WORD, 2);
CONSTANT(BASIN_LIST, 3);
CONSTANT(BASIN_TEXT, 4);

struct ReleasedBasinPort {
    const char* name;
    const char* unit;
    const char* help;
    BasinPortKind kind;
    double min, max;
    double fallback;
    double scale, offset;
};
FIELD(BasinPort, name);
FIELD(BasinPort, unit);
FIELD(BasinPort, help);
FIELD(BasinPort, kind);
FIELD(BasinPort, min);
FIELD(BasinPort, max);
FIELD(BasinPort, fallback);
FIELD(BasinPort, scale);
FIELD(BasinPort, offset);

struct ReleasedBasinPorts {
    const BasinPort* inputs;
    uint32_t input_count;
    const BasinPort* outputs;
    uint32_t output_count;
};
FIELD(BasinPorts, inputs);
FIELD(BasinPorts, input_count);
FIELD(BasinPorts, outputs);
FIELD(BasinPorts, output_count);

struct ReleasedBasinInput {
    const float* samples;
    uint32_t flags;
};
FIELD(BasinInput, samples);
FIELD(BasinInput, flags);

struct ReleasedBasinOutput {
    float* samples;
    uint32_t flags;
};
FIELD(BasinOutput, samples);
FIELD(BasinOutput, flags);

struct ReleasedBasinSetting {
    const char* name;
    const char* unit;
    const char* help;
    BasinSettingType type;
    double min, max;
    const char* fallback;
    const char* words;
};
FIELD(BasinSetting, name);
FIELD(BasinSetting, unit);
FIELD(BasinSetting, help);
FIELD(BasinSetting, type);
FIELD(BasinSetting, min);
FIELD(BasinSetting, max);
FIELD(BasinSetting, fallback);
FIELD(BasinSetting, words);

struct ReleasedBasinValue {
    double number;
    const char* text;
    const double* list;
    uint32_t count;
    bool present;
};
FIELD(BasinValue, number);
FIELD(BasinValue, text);
FIELD(BasinValue, list);
FIELD(BasinValue, count);
FIELD(BasinValue, present);

struct ReleasedBasinError {
    char message[512];
    const char* setting;
};
FIELD(BasinError, message);
FIELD(BasinError, setting);

struct ReleasedBasinConfig {
    uint32_t struct_size;
    uint32_t max_frames;
    double sample_rate_hz;
    uint64_t seed;
    const BasinPlugin* plugin;
    const BasinValue* settings;
    const void* (*service)(const char* name);
    const void* twin;
    bool (*abandoned)(void* data);
    void* abandoned_data;
};
FIELD(BasinConfig, struct_size);
FIELD(BasinConfig, max_frames);
FIELD(BasinConfig, sample_rate_hz);
FIELD(BasinConfig, seed);
FIELD(BasinConfig, plugin);
FIELD(BasinConfig, settings);
FIELD(BasinConfig, service);
FIELD(BasinConfig, twin);
FIELD(BasinConfig, abandoned);
FIELD(BasinConfig, abandoned_data);

struct ReleasedBasinPlugin {
    uint32_t abi_version;
    uint32_t struct_size;
    const char* name;
    const char* about;
    const BasinSetting* settings;
    uint32_t setting_count;
    BasinPorts ports;
    void* (*create)(const BasinConfig* config, BasinError* error);
    void (*destroy)(void* instance);
    void (*run)(void* instance, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames);
    void (*reset)(void* instance);
    const BasinPorts* (*get_ports)(const void* instance);
    uint32_t (*latency)(const void* instance);
    void (*copy_state)(void* to, const void* from);
    const void* (*extension)(void* instance, const char* name);
};
FIELD(BasinPlugin, abi_version);
FIELD(BasinPlugin, struct_size);
FIELD(BasinPlugin, name);
FIELD(BasinPlugin, about);
FIELD(BasinPlugin, settings);
FIELD(BasinPlugin, setting_count);
FIELD(BasinPlugin, ports);
FIELD(BasinPlugin, create);
FIELD(BasinPlugin, destroy);
FIELD(BasinPlugin, run);
FIELD(BasinPlugin, reset);
FIELD(BasinPlugin, get_ports);
FIELD(BasinPlugin, latency);
FIELD(BasinPlugin, copy_state);
FIELD(BasinPlugin, extension);

struct ReleasedBasinActivity {
    uint32_t struct_size;
    uint32_t neurons;
    bool spiking;
    void (*watch)(void* instance, BasinWatcher watcher, void* data);
};
FIELD(BasinActivity, struct_size);
FIELD(BasinActivity, neurons);
FIELD(BasinActivity, spiking);
FIELD(BasinActivity, watch);

struct ReleasedBasinTuning {
    uint32_t struct_size;
    uint32_t neurons;
    const char* stimulus;
    void (*rates)(void* instance, double stimulus, double* rates_hz);
};
FIELD(BasinTuning, struct_size);
FIELD(BasinTuning, neurons);
FIELD(BasinTuning, stimulus);
FIELD(BasinTuning, rates);

struct ReleasedBasinWeights {
    uint32_t struct_size;
    uint32_t neurons;
    bool (*fill)(void* instance, const double* inputs, double* weights, double* bias);
};
FIELD(BasinWeights, struct_size);
FIELD(BasinWeights, neurons);
FIELD(BasinWeights, fill);

struct ReleasedBasinFlow {
    uint32_t struct_size;
    uint32_t dimensions;
    const char* const* names;
    void (*bounds)(void* instance, const double* inputs, double* low, double* high);
    void (*slope)(void* instance, const double* inputs, const double* x, double* slope);
    void (*neural_slope)(void* instance, const double* inputs, const double* x, double* slope);
    void (*state)(void* instance, const double* inputs, double* x);
};
FIELD(BasinFlow, struct_size);
FIELD(BasinFlow, dimensions);
FIELD(BasinFlow, names);
FIELD(BasinFlow, bounds);
FIELD(BasinFlow, slope);
FIELD(BasinFlow, neural_slope);
FIELD(BasinFlow, state);

struct ReleasedBasinKernel {
    uint32_t struct_size;
    const char* name;
};
FIELD(BasinKernel, struct_size);
FIELD(BasinKernel, name);

struct ReleasedBasinView {
    const char *name, *about;
    const char* axis;
    double from, to;
    uint32_t rows, columns;
    const double* values;
};
FIELD(BasinView, name);
FIELD(BasinView, about);
FIELD(BasinView, axis);
FIELD(BasinView, from);
FIELD(BasinView, to);
FIELD(BasinView, rows);
FIELD(BasinView, columns);
FIELD(BasinView, values);

struct ReleasedBasinViews {
    uint32_t struct_size;
    uint32_t count;
    const BasinView* views;
};
FIELD(BasinViews, struct_size);
FIELD(BasinViews, count);
FIELD(BasinViews, views);

FUNCTION(double, basin_clamp, (const BasinPort* port, double value));
FUNCTION(bool, basin_is_abandoned, (const BasinConfig* config));
FUNCTION(const void*, basin_twin, (const BasinConfig* config));

/* ---- rate.h ---- */

#ifndef RATE_SETTINGS
#error RATE_SETTINGS is gone
#endif
#ifndef RATE_INPUT_NOISE
#error RATE_INPUT_NOISE is gone
#endif
#ifndef RATE_INPUT_RESET
#error RATE_INPUT_RESET is gone
#endif

struct ReleasedRateModel {
    uint32_t neurons;
    uint32_t noise;
    void (*slope)(const void* self, const double* in, const double* x, double* slope);
    void (*weights)(const void* self, const double* in, double* weights, double* bias);
    const char* const* names;
    void (*bounds)(const void* self, const double* in, double* low, double* high);
};
FIELD(RateModel, neurons);
FIELD(RateModel, noise);
FIELD(RateModel, slope);
FIELD(RateModel, weights);
FIELD(RateModel, names);
FIELD(RateModel, bounds);

struct ReleasedRate {
    double* x;
};
FIELD(Rate, x);

FUNCTION(bool, rate_build, (Nef* nef, void* self, const RateModel* model));
FUNCTION(void, rate_step, (void* self, const NefStep* step));
FUNCTION(void, rate_show, (const void* self, const double* in, double* out));
