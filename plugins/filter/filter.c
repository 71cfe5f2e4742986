/* The neural integrator as a tunable filter (Eliasmith 2005, section 4.1).
 *
 *     one pole:   low' = w (in - low)
 *     two poles:  band' = w (in - damping band - low),  low' = w band
 *
 * Each state is one population, which steps once a sample. The equations are discretised by the
 * trapezoidal rule with a pre-warped w: that puts the cutoff in its place right up to the top of
 * its range, and is stable however fast it moves. An output is the mean of a state before and
 * after. */
#include "four.h"

enum { IN, CUTOFF, RESONANCE /* the kit reads the rest */ };
enum { OUT, HIGH, BAND };

#define MAX_CUTOFF 0.45 /* of the sample rate */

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
} Tuning;

typedef struct Filter {
    BasinPort* inputs;
    bool two_poles;
    double radians_per_hz, glide_keep;
    NefIntegrator *low, *band;
    Tuning* tuning;
    struct Gains {
        double* g;     /* tan(pi cutoff / rate) */
        double* share; /* of the way to its input that one pole goes in a sample */
        double hz;     /* that the first of each is for, or 0 */
    } * gains;         /* scratch, for each frame of a block */
} Filter;

NEF_INLINE double glide(const Filter* self, Tuning* tuning, double cutoff_hz)
{
    const double was_hz = tuning->asked_hz;
    tuning->asked_hz = cutoff_hz;
    if (was_hz > 0 && (cutoff_hz > JUMP * was_hz || was_hz > JUMP * cutoff_hz))
        tuning->behind += log(was_hz / cutoff_hz);
    if (tuning->behind == 0)
        return cutoff_hz;
    tuning->behind = fabs(tuning->behind) > 1e-6 ? tuning->behind * self->glide_keep : 0;
    return basin_clamp(&self->inputs[CUTOFF], cutoff_hz * exp(tuning->behind));
}

/* Turns frequencies into gains. The tangent is Lambert's continued fraction: within 1e-8 up to the
   top of the range, in a quarter of the time. */
static void warp(double* restrict g, double* restrict share, double radians_per_hz, size_t frames)
{
    for (size_t i = 0; i < frames; i++) {
        const double x = radians_per_hz * g[i], s = x * x;
        const double above = x * (135135 + s * (-17325 + s * (378 - s)));
        const double below = 135135 + s * (-62370 + s * (3150 - 28 * s));
        g[i] = above / below;
        share[i] = 2 * above / (above + below);
    }
}

/* Finds a block's gains before its samples, which then need not wait for them. Tells whether the
   first gain stands for all. */
NEF_INLINE bool tune(const Filter* self, const BasinInput* cutoff, uint32_t frames)
{
    const BasinPort port = self->inputs[CUTOFF];
    struct Gains* gains = self->gains;
    Tuning tuning = *self->tuning;
    const bool steady = (frames == 1 || (cutoff->flags & BASIN_INPUT_CONSTANT)) &&
                        tuning.behind == 0 &&
                        tuning.asked_hz == basin_clamp(&port, (double)cutoff->samples[0]);
    if (steady && gains->hz == tuning.asked_hz)
        return true;
    const uint32_t count = steady ? 1 : frames;
    for (uint32_t i = 0; i < count; i++)
        gains->g[i] = glide(self, &tuning, basin_clamp(&port, (double)cutoff->samples[i]));
    *self->tuning = tuning;
    gains->hz = gains->g[0];
    warp(gains->g, gains->share, self->radians_per_hz, count);
    return steady;
}

/* An integrator during a block. If that is `quick`, its state is in `loop`. */
typedef struct Pole {
    NefIntegrator* integrator;
    NefFeedback loop;
} Pole;

/* One filter during a block. */
typedef struct Lane {
    const Filter* self;
    const float *in, *resonance;
    const double *g, *share;
    float* out[BASIN_COUNT(outputs)];
    Pole low, band;
    bool steady, with_band;
} Lane;

NEF_INLINE double value_of(const Pole* pole, bool quick)
{
    return quick ? pole->loop.decoded : nef_integrator_value(pole->integrator);
}

NEF_INLINE bool is_faint(const Pole* pole, bool quick)
{
    return quick ? fabs(pole->loop.x) < pole->loop.faint
                 : nef_integrator_is_faint(pole->integrator);
}

NEF_INLINE void silence(Pole* pole, bool quick)
{
    if (quick)
        pole->loop.x = pole->loop.decoded = 0;
    else
        nef_integrator_set(pole->integrator, 0);
}

NEF_INLINE double integrate(Pole* pole, bool quick, double keep, double drive)
{
    const double before = value_of(pole, quick);
    if (quick)
        nef_feedback_step(&pole->loop, keep, drive);
    else
        nef_integrator_step(pole->integrator, keep, drive);
    return (before + value_of(pole, quick)) / 2;
}

NEF_INLINE double low_pass(Pole* pole, bool quick, double share, double in)
{
    const double out = integrate(pole, quick, 1 - share, share * in);
    if (in == 0 && is_faint(pole, quick))
        silence(pole, quick);
    return out;
}

/* The band is the low-pass of the high-pass, from a second integrator that runs only if needed. */
NEF_INLINE void one_pole(Lane* lane, bool quick, double share, double in, double* out)
{
    out[OUT] = low_pass(&lane->low, quick, share, in);
    out[HIGH] = in - out[OUT];
    out[BAND] = lane->with_band ? 2 * low_pass(&lane->band, quick, share, out[HIGH]) : 0;
}

NEF_INLINE void two_poles(Lane* lane, bool quick, double g, double resonance, double in,
                          double* out)
{
    const double damping = M_SQRT2 * (1 - 0.99 * resonance); /* 1 / Q */
    const double h = 2 / (1 + g * (g + damping));
    const double band = value_of(&lane->band, quick), low = value_of(&lane->low, quick);
    out[BAND] = damping * integrate(&lane->band, quick, h - 1, h * g * (in - low));
    out[OUT] = integrate(&lane->low, quick, 1 - h * g * g, h * g * (band + g * in));
    out[HIGH] = in - out[BAND] - out[OUT];
    if (in == 0 && is_faint(&lane->band, quick) && is_faint(&lane->low, quick)) {
        silence(&lane->band, quick);
        silence(&lane->low, quick);
    }
}

NEF_INLINE double input_of(const Lane* lane, uint32_t frame)
{
    const double in = (double)lane->in[frame];
    return __builtin_expect(fabs(in) > HEADROOM, 0) ? copysign(HEADROOM, in) : in;
}

NEF_INLINE void run_frame(Lane* lane, bool quick, uint32_t frame)
{
    const BasinPort* ports = lane->self->inputs;
    const double in = input_of(lane, frame);
    double out[BASIN_COUNT(outputs)];
    const uint32_t gain = lane->steady ? 0 : frame;
    if (lane->self->two_poles)
        two_poles(lane, quick, lane->g[gain],
                  basin_clamp(&ports[RESONANCE], (double)lane->resonance[frame]), in, out);
    else
        one_pole(lane, quick, lane->share[gain], in, out);
    for (uint32_t i = 0; i < BASIN_COUNT(outputs); i++)
        lane->out[i][frame] = (float)out[i];
}

/* In a cycle this comes every frame, so it writes no more than it must. */
NEF_INLINE void open_lane(Lane* lane, const Filter* self, const BasinInput* in,
                          const BasinOutput* out, uint32_t frames)
{
    lane->self = self;
    lane->in = in[IN].samples;
    lane->g = self->gains->g;
    lane->share = self->gains->share;
    lane->resonance = in[RESONANCE].samples;
    for (uint32_t i = 0; i < BASIN_COUNT(outputs); i++)
        lane->out[i] = out[i].samples;
    lane->steady = tune(self, &in[CUTOFF], frames);
    lane->with_band = self->two_poles || !(out[BAND].flags & BASIN_OUTPUT_UNUSED);
    lane->low = (Pole){self->low, nef_integrator_take(self->low)};
    lane->band = lane->with_band ? (Pole){self->band, nef_integrator_take(self->band)} : lane->low;
}

NEF_INLINE void close_lane(const Lane* lane)
{
    nef_integrator_put_back(lane->low.integrator, &lane->low.loop);
    if (lane->with_band)
        nef_integrator_put_back(lane->band.integrator, &lane->band.loop);
}

static void run_slowly(Lane lane, uint32_t frames)
{
    for (uint32_t frame = 0; frame < frames; frame++)
        run_frame(&lane, false, frame);
}

static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Lane lane;
    open_lane(&lane, instance, in, out, frames);
    if (!lane.low.loop.tiers) {
        run_slowly(lane, frames);
        return;
    }
    for (uint32_t frame = 0; frame < frames; frame++)
        run_frame(&lane, true, frame);
    close_lane(&lane);
}

/* Gives how many frames it took. Two filters are quicker without. */
static uint32_t run_in_vectors(Lane* lanes, uint32_t count, uint32_t frames)
{
    _Static_assert(BASIN_MOST_TOGETHER == 4, "as many as four_low_passes() takes");
    LowPass filters[4];
    for (uint32_t i = 0; i < 4; i++) {
        Lane* lane = &lanes[i < count ? i : 0];
        if (count < 3 || !lane->steady || lane->with_band)
            return 0;
        filters[i] =
            (LowPass){&lane->low.loop, lane->share[0], lane->in, lane->out[OUT], lane->out[HIGH]};
    }
    return four_low_passes(filters, frames);
}

/* Each filter waits for its own last sample. Taking turns, several fill each other's waits. */
static void run_together(const BasinCall* calls, uint32_t count, uint32_t frames)
{
    Lane lanes[BASIN_MOST_TOGETHER];
    uint32_t quick = 0;
    for (const BasinCall* call = calls; call < calls + count; call++) {
        open_lane(&lanes[quick], call->instance, call->inputs, call->outputs, frames);
        if (lanes[quick].low.loop.tiers)
            quick++;
        else
            run_slowly(lanes[quick], frames);
    }
    for (uint32_t frame = quick ? run_in_vectors(lanes, quick, frames) : frames; frame < frames;
         frame++)
        for (uint32_t i = 0; i < quick; i++)
            run_frame(&lanes[i], true, frame);
    for (uint32_t i = 0; i < quick; i++)
        close_lane(&lanes[i]);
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
    const double rate_hz = nef_config(nef)->sample_rate_hz;
    self->radians_per_hz = NEF_PI / rate_hz;
    self->glide_keep = exp(-1 / (GLIDE_S * rate_hz));
    self->inputs = nef_own_inputs(nef);
    self->gains = nef_memory(nef, 1, sizeof *self->gains);
    const size_t frames = nef_config(nef)->max_frames;
    double* rows = nef_memory(nef, 2 * frames, sizeof(double));
    if (!self->inputs || !self->gains || !rows)
        return false;
    *self->gains = (struct Gains){rows, rows + frames, 0};
    self->inputs[CUTOFF].max = MAX_CUTOFF * rate_hz;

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
    return self->tuning && self->low && self->band &&
           (circuit != NEF_CLEAN || nef_offer_together(nef, run_together));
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
    .concurrent = true,
    .late_inputs = 2,
    BASIN_NEEDS(needs),
};
