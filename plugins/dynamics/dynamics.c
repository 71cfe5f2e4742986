/* Any system of differential equations that the user types, as a spiking network that has been
 * checked against them.
 *
 *     notation/     the text, as formulas (formula.h) and then as equations
 *     inputs.c      how far each input moves
 *     survey.c      where the exact system goes, and how fast; with orbit.c and regions.c
 *     design.c      the choices of one attempt: terms.c and groups.c take the equations apart
 *     circuit.c     the populations, which fit.c tunes; network.c plays them
 *     check.c       runs the network against the equations, and compare.c judges it */
#include "check.h"
#include "nef/instance.h"

#include <stdio.h>
#include <string.h>

/* The default of `tau`, with `radius` and without. A long synapse forgives errors in decoding x. */
#define LECTURE_TAU_S 0.1
#define LONG_TAU_S 2.0

enum {
    EQUATIONS,
    INPUTS,
    SPAN,
    START,
    RADIUS,
    NEURONS,
    MODEL,
    NOISE,
    TAU,
    SEED,
    UNITS,
    CIRCUIT,
    CHECK,
    TIMESCALE
};
enum { SPLIT, JOINT };
enum { MEND, WARN, OFF };

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "equations", .type = BASIN_TEXT, .fallback = "x' = y; y' = (1 - x^2)*y - x + u",
     .help = "as in a textbook, with ; or a new line between; each state is an output, "
             "and each constant an input"},
    {.name = "inputs", .type = BASIN_TEXT, .help = "the names of further inputs; by default u"},
    {.name = "span", .type = BASIN_LIST, .min = -1e12, .max = 1e12, .fallback = "-1,1",
     .help = "the lowest and the highest value of the inputs that move; "
             "unless it is given, a control's range comes first"},
    {.name = "start", .type = BASIN_LIST, .min = -1e12, .max = 1e12,
     .help = "the first value of each state; by default as the equations say, "
             "or 0, or about 0.5 if nothing would happen there"},
    [RADIUS] = {.name = "radius", .type = BASIN_LIST, .min = -1e12, .max = 1e12,
                .help = "how far from 0 each state goes; by default found by running the "
                        "equations. tau defaults to 0.1 with it, else 2"},
    NEF_SETTINGS(NULL, "in all; by default as many as the equations need", NULL),
    [CIRCUIT] = {.name = "circuit", .type = BASIN_WORD, .words = "split|joint",
                 .help = "a small population for each nonlinear term, or one of LIF neurons for "
                         "all; by default joint with radius, else split"},
    {.name = "check", .type = BASIN_WORD, .words = "mend|warn|off", .fallback = "mend",
     .help = "if the neurons differ from the equations: try harder and then warn, just warn, "
             "or do not look"},
    {.name = "timescale", .type = BASIN_NUMBER, .min = 1e-6, .max = 1e6, .fallback = "1",
     .help = "units of the equations' time in a model second"},
};
/* clang-format on */

static const BasinPort inputs[] = {NEF_INPUT_SPEED, NEF_INPUT_RESET, NEF_INPUT_VARIATION};

static Model* model_of(const void* instance)
{
    return ((const Network*)((const Nef*)instance)->self)->model;
}

static bool explain_doubt(Model* model, const Wishes* wishes, const Verdict* verdict, bool mends)
{
    const char* advice = model->survey.given
                             ? "another `radius` or none, more `neurons`, or a longer `tau`"
                         : wishes->joint   ? "circuit=split, more `neurons`, or another `seed`"
                         : !mends          ? "check=mend"
                         : wishes->neurons ? "more `neurons`, or leave that setting out"
                         : model->survey.equations.driven
                             ? "narrower ranges for the inputs, more `neurons`, or another `seed`"
                             : "more `neurons`, or another `seed`";
    model->doubt = store_text(&model->store,
                              "the neurons do not follow the equations: %s. Try %s; `basin analyze "
                              "fidelity` shows the difference, and model=ideal is exact",
                              verdict->finding, advice);
    return model->doubt != NULL;
}

/* Keeps the best of its attempts. A system that has failed once is delicate, and is held to more.
 */
static Nef* build_checked(Model* model, const BasinConfig* config, BasinError* error)
{
    const BasinValue* values = config->settings;
    const Wishes wishes = {
        .neurons = (uint32_t)values[NEURONS].number,
        .joint = values[CIRCUIT].present ? values[CIRCUIT].number == JOINT : values[RADIUS].present,
        .ideal = values[MODEL].number == NEF_IDEAL || basin_is_inspected(config),
        .seeded = values[SEED].present,
    };
    const bool checks = !wishes.ideal && values[CHECK].number != OFF,
               mends = values[CHECK].number == MEND;
    Nef* best = NULL;
    Verdict verdict = {.excess = HUGE_VAL};
    bool ok = true;
    for (uint32_t attempt = 0; ok && (!best || (mends && verdict.excess > (attempt > 1 ? 0.5 : 1) &&
                                                design_exists(&model->survey, &wishes, attempt)));
         attempt++) {
        char activity[64];
        snprintf(activity, sizeof activity,
                 attempt ? "trying harder (attempt %u)" : "building the neurons", attempt + 1);
        basin_progress(config, activity);
        Design design;
        Verdict own = {0};
        Nef* nef = design_make(&design, &model->store, &model->survey, &wishes, attempt)
                       ? network_new(model, &design, config, error)
                       : NULL;
        if (nef && checks && !attempt)
            basin_progress(config, "checking the neurons against the equations");
        ok = nef && (!checks || check_network(nef, config, verdict.excess, &own, error));
        if (ok && (!best || own.excess < verdict.excess)) {
            Nef* worse = best;
            best = nef;
            nef = worse;
            verdict = own;
            model->design = design;
        }
        if (nef)
            nef_destroy(nef);
    }
    if (ok && (verdict.excess <= 1 || explain_doubt(model, &wishes, &verdict, mends)))
        return best;
    if (best)
        nef_destroy(best);
    return NULL;
}

static void* create(const BasinConfig* given, BasinError* error)
{
    BasinValue values[BASIN_COUNT(settings)];
    memcpy(values, given->settings, sizeof values);
    if (!values[TAU].present)
        values[TAU] = (BasinValue){.present = true,
                                   .number = values[RADIUS].present ? LECTURE_TAU_S : LONG_TAU_S,
                                   .text = ""};
    values[SPAN].present = values[SPAN].text != settings[SPAN].fallback;
    BasinConfig config = {0};
    memcpy(&config, given, given->struct_size < sizeof config ? given->struct_size : sizeof config);
    config.settings = values;

    const Description description = {.equations = &values[EQUATIONS],
                                     .inputs = &values[INPUTS],
                                     .span = &values[SPAN],
                                     .start = &values[START],
                                     .radius = &values[RADIUS],
                                     .timescale = values[TIMESCALE].number};
    Model* model = model_read(&description, &config, error);
    Nef* nef = NULL;
    if (model && config.twin && model_is_alike(model_of(config.twin), model)) {
        nef = network_new(model_of(config.twin), &model_of(config.twin)->design, &config, error);
    } else if (model) {
        config.twin = NULL;
        basin_progress(&config, "running the equations");
        if (nef_blas_open(&model->blas, &config, error) &&
            model_survey(model, &description, &config))
            nef = build_checked(model, &config, error);
        nef_blas_close(&model->blas);
    }
    model_release(model);
    if (!nef || network_add_warnings(nef, error))
        return nef;
    nef_destroy(nef);
    return NULL;
}

static bool names_input(const BasinValue* values, const char* name)
{
    return notation_names_input(values[EQUATIONS].text, &values[INPUTS], name);
}

static bool alike(const void* a, const void* b)
{
    return model_is_alike(model_of(a), model_of(b));
}

static const BasinNeed needs[] = {NEF_NEEDS};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "dynamics",
    .about = "Any differential equations that you type, as a spiking network.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = {.inputs = inputs, .input_count = BASIN_COUNT(inputs)},
    .create = create,
    NEF_CALLBACKS,
    .names_input = names_input,
    .hidden_prefix = "neural_",
    .alike = alike,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
