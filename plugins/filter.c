/* The neural integrator as a tunable filter (Eliasmith 2005, section 4.1).
 *
 *     one pole:   low' = w (in - low)
 *     two poles:  band' = w (in - damping band - low),  low' = w band
 *
 * Each state is one population, which steps once a sample. The equations are discretised by the
 * trapezoidal rule with a pre-warped w: that puts the cutoff in its place right up to the top of
 * its range, and is stable however fast it moves. An output is the mean of a state before and
 * after. */
#include <basin/nef.h>

enum { IN, CUTOFF, RESONANCE, OWN_INPUTS /* the kit reads the rest */ };
enum { OUT, HIGH, BAND };

#define MAX_CUTOFF 0.45 /* of the sample rate */

enum { STEADY_FRAMES = 256 }; /* at a time */

/* Far above any sound, and low enough that no output can overflow a float. */
#define HEADROOM 1e12

/* clang-format off */
static const BasinSetting settings[] = {
    {.name = "poles", .type = BASIN_INTEGER, .min = 1, .max = 2, .fallback = "1",
     .help = "1 for 6 dB an octave; 2 for 12 dB and resonance"},
    {.name = "circuit", .type = BASIN_WORD, .fallback = "clean", .words = "clean|joint|staged",
     .help = "staggered neurons, or the paper's figure 11b or 11a"},
    NEF_SETTINGS(NULL, "in each integrator; by default 384 for clean, 2000 otherwise", "0.005"),
};

static const BasinPort inputs[] = {
    [IN] =        {.name = "in", .help = "the sound"},
    [CUTOFF] =    {.name = "cutoff", .unit = "Hz", .min = 5, .max = 21600, .fallback = 1000,
                   .help = "the -3 dB point; up to 0.45 of the sample rate"},
    [RESONANCE] = {.name = "resonance", .min = 0, .max = 1,
                   .help = "with two poles: Butterworth at 0, ringing near 1"},
    NEF_INPUT_RESET,
    NEF_INPUT_VARIATION,
};

static const BasinPort outputs[] = {
    [OUT] =  {.name = "out", .min = -1, .max = 1, .scale = 1, .help = "low-pass"},
    [HIGH] = {.name = "high", .min = -1, .max = 1, .scale = 1, .help = "high-pass"},
    [BAND] = {.name = "band", .min = -1, .max = 1, .scale = 1,
              .help = "band-pass, with a gain of 1 at the cutoff"},
};
/* clang-format on */

/* A jump of the cutoff would make the output jump to catch up: a click. So a change of more than
   JUMP in one sample turns into a glide. Anything smoother, even at audio rate, is left alone. */
#define JUMP 1.25
#define GLIDE_S 0.004

typedef struct Tuning {
    double asked_hz; /* 0 before the first sample */
    double behind;   /* what is left of a glide, as the logarithm of a ratio */
    double g;        /* tan(pi cutoff / rate) */
    double share;    /* of the way to its input that one pole goes in a sample */
} Tuning;

typedef struct Filter {
    BasinPort* inputs;
    bool two_poles;
    double sample_rate_hz, glide_keep;
    NefIntegrator *low, *band;
    Tuning* tuning;
} Filter;

/* Lambert's continued fraction: within 1e-8 up to the top of the range, in a quarter of the time.
 */
static double tangent(double x)
{
    const double s = x * x;
    return x * (135135 + s * (-17325 + s * (378 - s))) /
           (135135 + s * (-62370 + s * (3150 - 28 * s)));
}

static void tune(const Filter* self, double cutoff_hz)
{
    Tuning* tuning = self->tuning;
    const double was_hz = tuning->asked_hz;
    if (cutoff_hz == was_hz && tuning->behind == 0)
        return;
    tuning->asked_hz = cutoff_hz;
    if (was_hz > 0 && (cutoff_hz > JUMP * was_hz || was_hz > JUMP * cutoff_hz))
        tuning->behind += log(was_hz / cutoff_hz);
    tuning->behind = fabs(tuning->behind) > 1e-6 ? tuning->behind * self->glide_keep : 0;
    if (tuning->behind != 0)
        cutoff_hz = basin_clamp(&self->inputs[CUTOFF], cutoff_hz * exp(tuning->behind));
    tuning->g = tangent(NEF_PI * cutoff_hz / self->sample_rate_hz);
    tuning->share = 2 * tuning->g / (1 + tuning->g);
}

static double integrate(NefIntegrator* integrator, double pole, double drive)
{
    const double before = nef_integrator_value(integrator);
    nef_integrator_step(integrator, pole, drive);
    return (before + nef_integrator_value(integrator)) / 2;
}

static double low_pass(NefIntegrator* integrator, double share, double in)
{
    const double out = integrate(integrator, 1 - share, share * in);
    if (in == 0 && nef_integrator_is_faint(integrator))
        nef_integrator_set(integrator, 0);
    return out;
}

/* The band is the low-pass of the high-pass, from a second integrator that runs only if needed. */
static void one_pole(const Filter* self, double in, bool with_band, double* out)
{
    out[OUT] = low_pass(self->low, self->tuning->share, in);
    out[HIGH] = in - out[OUT];
    out[BAND] = with_band ? 2 * low_pass(self->band, self->tuning->share, out[HIGH]) : 0;
}

static void two_poles(const Filter* self, double g, double resonance, double in, double* out)
{
    const double damping = M_SQRT2 * (1 - 0.99 * resonance); /* 1 / Q */
    const double h = 2 / (1 + g * (g + damping));
    const double band = nef_integrator_value(self->band), low = nef_integrator_value(self->low);
    out[BAND] = damping * integrate(self->band, h - 1, h * g * (in - low));
    out[OUT] = integrate(self->low, 1 - h * g * g, h * g * (band + g * in));
    out[HIGH] = in - out[BAND] - out[OUT];
    if (in == 0 && nef_integrator_is_faint(self->band) && nef_integrator_is_faint(self->low)) {
        nef_integrator_set(self->band, 0);
        nef_integrator_set(self->low, 0);
    }
}

/* one_pole() without its band, for many frames of sound at one cutoff. It stops before a sample
   that needs more than that, and gives how many it took. */
static uint32_t steady_pole(const Filter* self, const float* in, const BasinOutput* out,
                            uint32_t first, uint32_t frames)
{
    const double share = self->tuning->share;
    double drives[STEADY_FRAMES], values[1 + STEADY_FRAMES];
    const uint32_t most = frames - first < STEADY_FRAMES ? frames - first : STEADY_FRAMES;
    uint32_t count = 0;
    for (in += first; count < most && in[count] != 0 && fabs((double)in[count]) <= HEADROOM;
         count++)
        drives[count] = share * (double)in[count];
    if (!count)
        return 0;
    values[0] = nef_integrator_value(self->low);
    nef_integrator_run(self->low, 1 - share, drives, values + 1, count);
    for (size_t i = 0; i < count; i++) {
        const double low = (values[i] + values[i + 1]) / 2, high = (double)in[i] - low;
        out[OUT].samples[first + i] = (float)low;
        out[HIGH].samples[first + i] = (float)high;
        out[BAND].samples[first + i] = 0;
    }
    return count;
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    const Filter* self = instance;
    const bool with_band = !(out[BAND].flags & BASIN_OUTPUT_UNUSED);
    const bool steady = !self->two_poles && !with_band && (in[CUTOFF].flags & BASIN_INPUT_CONSTANT);
    for (uint32_t frame = 0; frame < frames; frame++) {
        double now[OWN_INPUTS], result[BASIN_COUNT(outputs)];
        for (uint32_t i = 0; i < OWN_INPUTS; i++)
            now[i] = basin_clamp(&self->inputs[i], (double)in[i].samples[frame]);
        if (fabs(now[IN]) > HEADROOM)
            now[IN] = copysign(HEADROOM, now[IN]);
        tune(self, now[CUTOFF]);
        if (self->two_poles)
            two_poles(self, self->tuning->g, now[RESONANCE], now[IN], result);
        else
            one_pole(self, now[IN], with_band, result);
        for (uint32_t i = 0; i < BASIN_COUNT(outputs); i++)
            out[i].samples[frame] = (float)result[i];
        if (steady && now[IN] != 0 && self->tuning->behind == 0)
            frame += steady_pole(self, in[IN].samples, out, frame + 1, frames);
    }
}

/* It is struck, and rings out from there. */
static void vary(void* instance, NefRandom* random)
{
    const Filter* self = instance;
    nef_integrator_set(self->low, nef_uniform(random, -0.5, 0.5));
    if (self->two_poles)
        nef_integrator_set(self->band, nef_uniform(random, -0.5, 0.5));
}

static bool build(Nef* nef, void* instance)
{
    Filter* self = instance;
    self->two_poles = nef_setting(nef, "poles")->number == 2;
    self->sample_rate_hz = nef_config(nef)->sample_rate_hz;
    self->glide_keep = exp(-1 / (GLIDE_S * self->sample_rate_hz));
    self->inputs = nef_own_inputs(nef);
    if (!self->inputs)
        return false;
    self->inputs[CUTOFF].max = MAX_CUTOFF * self->sample_rate_hz;

    const NefCircuit circuit = (NefCircuit)nef_setting(nef, "circuit")->number;
    const NefIntegratorSpec spec = {.circuit = circuit,
                                    .neurons = nef_neurons(nef, circuit == NEF_CLEAN ? 384 : 2000),
                                    .lowest_pole = -1,
                                    .highest_pole = 1};
    self->tuning = nef_state(nef, 1, sizeof(Tuning));
    self->low = nef_integrator(nef, &spec);
    self->band = nef_integrator(nef, &spec);
    if (self->band && !self->two_poles)
        nef_integrator_hide(self->band);
    return self->tuning && self->low && self->band;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    static const NefNetwork network = {
        .size = sizeof(Filter), .build = build, .run = run, .vary = vary};
    return nef_create(&network, config, error);
}

static const BasinNeed needs[] = {
    NEF_NEEDS, {"tau", "model", "spiking|rate"}, {"resonance", "poles", "2"}};

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "filter",
    .about = "A spiking integrator as a tunable low-, high- and band-pass filter.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .ports = BASIN_PORTS(inputs, outputs),
    .create = create,
    NEF_CALLBACKS,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
