/* Random settings and inputs, up to the largest that a port can carry, keep every plugin finite and
 * in range, and it recovers from them.
 *
 * The plugins are called directly, so the engine cannot replace what they give. */
#include "support/dice.h"
#include "support/variants.h"

#include "engine/build/loader.h"
#include "util/denormals.h"
#include "util/text.h"

#include <float.h>

enum { FRAMES = 64, MAX_PORTS = 16, ROUNDS = 2 };
enum { PATIENCE = 20 }; /* spells of calm: a synapse may take 10 s to fall by 1 / e */

/* Audio units put the usual span at -1..1. */
#define LIMIT 4.0

typedef struct Rig {
    const char* story; /* all that it takes to try this again */
    Built built;
    const EngineNode* node;
    float in[MAX_PORTS][FRAMES], out[MAX_PORTS][FRAMES];
    double low[MAX_PORTS], high[MAX_PORTS]; /* of each output, since forget() */
    double loudest;                         /* of the first input */
} Rig;

static const char* const systems[] = {
    "x' = y; y' = (1 - x^2)*y - x + u",
    "x' = u - x",
    "x' = x - x^3 + u^3",
    "x' = exp(u) - x",
    "x' = 10*(y - x) + u; y' = x*(28 - z) - y; z' = x*y - 8/3*z",
    "x' = -y - z; y' = x + 0.2*y; z' = 0.2 + z*(x - 5.7 - u)",
    "x' = sqrt(u + 2) - x; y' = log(u + 3) * x - y",
};

/* NULL leaves the default. Populations stay small, to be quick. */
static const char* draw_setting(NefRandom* dice, const BasinSetting* setting)
{
    if (text_equal(setting->name, "neurons"))
        return text("%g", roll(dice, 4) ? 40 + roll(dice, 160) : 16.0);
    if (text_equal(setting->name, "count")) /* far more, and Storkey's rule is refused */
        return text("%u", 1 + roll(dice, 30));
    if (text_equal(setting->name, "equations"))
        return PICK(dice, systems);
    if (text_equal(setting->name, "timescale")) /* far more is refused, and far less never calms */
        return text("%g", exp2(nef_uniform(dice, -1, 3)));
    if (text_equal(setting->name, "check")) /* small populations fail it, and try again and again */
        return roll(dice, 8) ? "off" : NULL;
    if (text_equal(setting->name, "units") || roll(dice, 2))
        return NULL;
    if (setting->type == BASIN_WORD) {
        char *rest = text("%s", setting->words), *word = NULL;
        for (unsigned seen = 1; rest; seen++) {
            char* next = strsep(&rest, "|");
            word = roll(dice, seen) ? word : next;
        }
        return word;
    }
    if (setting->type != BASIN_NUMBER && setting->type != BASIN_INTEGER)
        return NULL;
    const double shares[] = {0, 1, pow(nef_uniform(dice, 0, 1), 6)};
    const double value = setting->min + PICK(dice, shares) * (setting->max - setting->min);
    return text("%.17g", fmin(setting->type == BASIN_INTEGER ? floor(value) : value, setting->max));
}

static Job draw_job(NefRandom* dice, const char* name, unsigned seed)
{
    static const double rates[] = {100, 8000, 22050, 48000, 768000};
    Job job = {name, .rate = PICK(dice, rates), .seed = seed};
    Library library;
    Error error;
    require(library_open(&library, name, &error));
    for (uint32_t i = 0; i < library.plugin.setting_count; i++) {
        const BasinSetting* setting = &library.plugin.settings[i];
        const char* value = draw_setting(dice, setting);
        if (value)
            job.set =
                text("%s%s%s=%s", job.set ? job.set : "", job.set ? "|" : "", setting->name, value);
    }
    library_close(&library);
    return job;
}

static float draw_value(NefRandom* dice, const BasinPort* port)
{
    const double sign = roll(dice, 2) ? 1 : -1;
    const double values[] = {
        0,
        port->fallback,
        port->min,
        port->max,
        nef_uniform(dice, port->min, port->max),
        nef_uniform(dice, -2, 2),
        sign * pow(10, nef_uniform(dice, -37, 38)),
        sign * (double)FLT_MAX,
    };
    return (float)PICK(dice, values);
}

static void forget(Rig* rig)
{
    for (int i = 0; i < MAX_PORTS; i++) {
        rig->low[i] = HUGE_VAL;
        rig->high[i] = -HUGE_VAL;
    }
}

static void run(Rig* rig, uint32_t frames)
{
    const BasinPorts* ports = rig->node->ports;
    BasinInput inputs[MAX_PORTS];
    BasinOutput outputs[MAX_PORTS];
    for (int i = 0; i < MAX_PORTS; i++) {
        inputs[i] = (BasinInput){rig->in[i], 0};
        outputs[i] = (BasinOutput){rig->out[i], 0};
    }
    const uint32_t mode = denormals_flush();
    rig->node->plugin->run(rig->node->instance, inputs, outputs, frames);
    denormals_restore(mode);
    for (uint32_t i = 0; i < ports->output_count; i++)
        for (uint32_t k = 0; k < frames; k++) {
            const double sample = rig->out[i][k];
            rig->low[i] = isnan(sample) ? -HUGE_VAL : fmin(rig->low[i], sample);
            rig->high[i] = fmax(rig->high[i], sample);
        }
}

/* Few frames at a low rate, where each takes thousands of steps. */
static void storm(Rig* rig, NefRandom* dice, double rate)
{
    const BasinPorts* ports = rig->node->ports;
    const uint32_t frames = rate < 1000 ? 1 : rate < 40000 ? FRAMES / 4 : FRAMES;
    for (int block = 0; block < (rate < 1000 ? 6 : 30); block++) {
        for (uint32_t i = 0; i < ports->input_count; i++) {
            const unsigned manner = block ? roll(dice, 4) : 0; /* jump, flutter, or stay */
            for (uint32_t k = 0; manner < 2 && k < frames; k++)
                rig->in[i][k] = k && !manner ? rig->in[i][0] : draw_value(dice, &ports->inputs[i]);
        }
        for (uint32_t k = 0; k < frames; k++)
            rig->loudest = fmax(rig->loudest, fabs((double)rig->in[0][k]));
        run(rig, frames);
    }
}

/* The usual inputs, but that an integrator leaks. A filter takes a step a frame. */
static void calm(Rig* rig, double rate, double steps)
{
    const BasinPorts* ports = rig->node->ports;
    const double speed = fmin(250, rate / 100);
    for (uint32_t i = 0; i < ports->input_count; i++) {
        const BasinPort* port = &ports->inputs[i];
        const double value = text_equal(port->name, "speed")  ? speed
                             : text_equal(port->name, "leak") ? 10
                                                              : port->fallback;
        for (int k = 0; k < FRAMES; k++)
            rig->in[i][k] = (float)value;
    }
    const bool clocked = port_find(ports->inputs, ports->input_count, "speed") >= 0;
    const double frames = clocked ? steps * NEF_STEP_S / speed * rate : steps;
    for (long done = 0; done < lround(frames); done += FRAMES)
        run(rig, FRAMES);
}

static double setting(const Rig* rig, const char* name)
{
    const BasinPlugin* plugin = rig->node->plugin;
    for (uint32_t i = 0; i < plugin->setting_count; i++)
        if (text_equal(plugin->settings[i].name, name))
            return rig->node->settings[i].number;
    return 0;
}

static bool is_ideal(const Rig* rig)
{
    return (NefModel)setting(rig, "model") == NEF_IDEAL;
}

static double reach(const Rig* rig, uint32_t output)
{
    return fmax(-rig->low[output], rig->high[output]);
}

/* The top of its span, and what the setting `noise` adds. */
static double usual(const Rig* rig, uint32_t output)
{
    const BasinPort* port = &rig->node->ports->outputs[output];
    return fmax(1, (port->max - port->offset) * port->scale) * (1 + 10 * setting(rig, "noise"));
}

/* Noise adds to a rate model's state. A filter, and typed equations unless LIF neurons hold them,
   are as loud as their input makes them. */
static double limit(const Rig* rig, uint32_t output)
{
    const BasinPorts* ports = rig->node->ports;
    const BasinPort* port = &ports->outputs[output];
    const char* name = rig->node->plugin->name;
    if (text_equal(name, "filter"))
        return LIMIT * usual(rig, output) + 200 * rig->loudest;
    if (text_equal(name, "dynamics"))
        return is_ideal(rig) ? (double)FLT_MAX : 1e4;
    if (text_equal(name,
                   "population")) /* saturated neurons fire at up to five times their top rate */
        return is_ideal(rig) ? HUGE_VAL : 5 * LIMIT * usual(rig, output);
    const int noise = port_find(ports->inputs, ports->input_count, "noise");
    return LIMIT * usual(rig, output) +
           (noise < 0 ? 0 : 5 * ports->inputs[noise].max * port->scale);
}

/* No louder than before, and if it is an oscillator that noise does not drown, still swinging. A
   phase that merely trembles round 0 would seem to swing, so its sine and cosine speak for it. */
static bool is_like(const Rig* rig, const Rig* fresh, uint32_t output)
{
    const char* name = rig->node->plugin->name;
    const bool swings = (text_equal(name, "oscillator") || text_equal(name, "lamprey")) &&
                        setting(rig, "noise") < 0.1 &&
                        rig->node->ports->outputs[output].kind != BASIN_CYCLIC;
    return reach(rig, output) <= 1.5 * fmax(usual(rig, output), reach(fresh, output)) &&
           (!swings || rig->high[output] - rig->low[output] >
                           0.25 * (fresh->high[output] - fresh->low[output]));
}

static bool holds(const Rig* rig, uint32_t output, bool condition, const char* otherwise)
{
    if (!condition)
        print_error("%s: '%s' %s: %g to %g\n", rig->story, rig->node->ports->outputs[output].name,
                    otherwise, rig->low[output], rig->high[output]);
    return condition;
}

static bool weathers(const char* name, unsigned seed, size_t subject)
{
    NefRandom dice = dice_for(seed, subject);
    const Job job = draw_job(&dice, name, seed);
    Rig rig = {text("seed %u: %s at %g Hz with %s", seed, name, job.rate, job.set), try_build(job)};
    if (!rig.built.engine) {
        /* A population's time constants may rule out its rates. */
        const bool rightly = strstr(rig.built.error.message, "rates of") ||
                             strstr(rig.built.error.message, "times membrane");
        if (!rightly)
            print_error("%s: %s\n", rig.story, rig.built.error.message);
        unbuild(&rig.built);
        return rightly;
    }
    rig.node = engine_node(rig.built.engine, 0);
    const uint32_t outputs = rig.node->ports->output_count;
    require(outputs <= MAX_PORTS && rig.node->ports->input_count <= MAX_PORTS);
    const double steps = text_equal(name, "decision") ? 1000 : 10000;

    calm(&rig, job.rate, steps / 2);
    forget(&rig);
    calm(&rig, job.rate, steps / 2);
    const Rig fresh = rig;
    bool ok = true;
    forget(&rig);
    storm(&rig, &dice, job.rate);
    for (uint32_t i = 0; ok && i < outputs; i++)
        ok = holds(&rig, i, reach(&rig, i) <= limit(&rig, i), "leaves its range");
    /* Exact equations may take hours to creep back, and a Hopfield net is meant to stay put. */
    const bool exempt =
        ((text_equal(name, "dynamics") || text_equal(name, "population")) && is_ideal(&rig)) ||
        text_equal(name, "hopfield");
    for (int wait = 0; ok && !exempt && wait <= PATIENCE; wait++) {
        forget(&rig);
        calm(&rig, job.rate, steps);
        uint32_t i = 0;
        while (i < outputs && is_like(&rig, &fresh, i))
            i++;
        if (i == outputs)
            break;
        ok = holds(&rig, i, wait < PATIENCE, "does not recover");
    }
    unbuild(&rig.built);
    return ok;
}

TEST(every_plugin_weathers_any_input)
{
    unsigned failures = 0;
    const unsigned seeds = getenv("BASIN_TEST_SEEDS") ? seed_count() : 60;
    for (unsigned seed = 1; seed <= seeds; seed++)
        for (size_t i = 0, others = 0; i < ROUNDS * COUNT(variants); i++) {
            const char* name = variants[i % COUNT(variants)].target;
            failures += !weathers(name, seed, text_equal(name, "population") ? 1000 + i : others++);
        }
    assert_int_equal(failures, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_plugin_weathers_any_input),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
