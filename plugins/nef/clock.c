/* The network runs one step ahead of the output, on the inputs of the step before. So outputs are
 * in time, and inputs take effect one step late.
 *
 * Work is left out only where it would change no bit, so the samples do not depend on the flags. */
#include "nef/clock.h"

#include "nef/memory.h"
#include "nef/restart.h"

/* Beyond this the model slows down, so that no input can make a sample cost without bound. */
#define MAX_STEPS_PER_S 1280000.0

enum { MAX_FRAMES = 256 }; /* at a time */

/* A mean kept as an offset from its first value, which makes that of a constant exact. With
   constant inputs, a network then takes the very same steps at every sample rate. */
typedef struct Mean {
    double first, offset;
} Mean;

typedef struct Gathered {
    Mean mean; /* of a signal */
    double peak;
} Gathered;

typedef struct StepProgress {
    bool started;
    double phase; /* within the step, 0..1 */
    Mean step_s;
    double weight_s; /* of the inputs' means; 0 until the step has gathered anything */
} StepProgress;

/* How fast steps come, and what that was worked out from. */
typedef struct StepRate {
    double pace, speed;
    double step_s, due; /* `due` is in steps a sample */
} StepRate;

struct NefClock {
    int speed; /* the index of that input, or -1 */
    int clamp_warning;
    double *now, *in; /* scratch: this sample's inputs, and the step's */
    bool* high;
    uint32_t* edges;
    Gathered* gathered;
    StepProgress* progress;
    double *before, *after; /* the outputs at the two ends of the step */

    /* Scratch. Only the inputs that are listed as busy are read and gathered. */
    uint32_t *busy, busy_count;
    StepRate rate;
    double phases[MAX_FRAMES]; /* of each frame, until its outputs are written */
};

static double mean_of(const Mean* mean, double weight)
{
    return mean->offset != 0 && weight > 0 ? mean->first + mean->offset / weight : mean->first;
}

/* The host warns of a plain number that is out of range. */
static bool add_warnings(Nef* nef, NefClock* clock)
{
    nef->lag_warning = nef_add_warning(
        nef,
        "it cannot keep up with its speed, which would take over %g million steps a second, "
        "so it runs too slowly",
        MAX_STEPS_PER_S / 1e6);
    clock->clamp_warning = -1;
    const BasinPort* speed = clock->speed < 0 ? NULL : &nef->ports.inputs[clock->speed];
    const BasinDrive drive = basin_drive(nef->config, "speed");
    if (!speed || speed->min >= speed->max ||
        (drive.kind == BASIN_DRIVE_BOUNDED && drive.low == drive.high))
        return nef->lag_warning >= 0;
    clock->clamp_warning = nef_add_warning(
        nef, "it cannot keep up with a speed above %g, so it runs too slowly", speed->max);
    return nef->lag_warning >= 0 && clock->clamp_warning >= 0;
}

NefClock* nef_clock_new(Nef* nef)
{
    const uint32_t inputs = nef->ports.input_count, outputs = nef->ports.output_count;
    NefClock* clock = nef_memory(nef, 1, sizeof *clock);
    if (!clock)
        return NULL;
    *clock = (NefClock){
        .speed = nef_find_input(nef, "speed"),
        .now = nef_memory(nef, inputs, sizeof(double)),
        .in = nef_memory(nef, inputs, sizeof(double)),
        .high = nef_allocate(nef, inputs, sizeof(bool), NEF_LASTING),
        .edges = nef_state(nef, inputs, sizeof(uint32_t)),
        .gathered = nef_state(nef, inputs, sizeof(Gathered)),
        .progress = nef_state(nef, 1, sizeof(StepProgress)),
        .before = nef_state(nef, outputs, sizeof(double)),
        .after = nef_state(nef, outputs, sizeof(double)),
        .busy = nef_memory(nef, inputs, sizeof(uint32_t)),
        .rate = {.pace = (double)NAN},
    };
    const bool ok = clock->now && clock->in && clock->high && clock->edges && clock->gathered &&
                    clock->progress && clock->before && clock->after && clock->busy;
    return ok && add_warnings(nef, clock) ? clock : NULL;
}

static void check_speed(Nef* nef, const BasinInput* inputs, uint32_t frames)
{
    const NefClock* clock = nef->clock;
    if (clock->clamp_warning < 0)
        return;
    const BasinInput* speed = &inputs[clock->speed];
    const float most = (float)nef->ports.inputs[clock->speed].max;
    bool beyond = false;
    for (uint32_t i = 0; i < (speed->flags & BASIN_INPUT_CONSTANT ? 1 : frames); i++)
        beyond |= speed->samples[i] > most;
    if (beyond)
        nef_raise_warning(nef, clock->clamp_warning);
}

static void show(const Nef* nef, const double* in, double* out)
{
    nef->network->show(nef->self, in, out);
    if (!nef->audio_units)
        return;
    if (nef->network->to_audio) {
        nef->network->to_audio(nef->self, in, out);
        return;
    }
    for (uint32_t i = 0; i < nef->ports.output_count; i++) {
        const BasinPort* port = &nef->ports.outputs[i];
        out[i] = (out[i] - port->offset) * (port->scale != 0 ? port->scale : 1);
    }
}

static inline void step(const Nef* nef, double dt_s, bool shown)
{
    const NefClock* clock = nef->clock;
    nef->network->step(nef->self, &(NefStep){.in = clock->in, .edges = clock->edges, .dt_s = dt_s});
    for (uint32_t k = 0; k < clock->busy_count; k++)
        clock->edges[clock->busy[k]] = 0;
    if (!shown)
        return;
    for (uint32_t i = 0; i < nef->ports.output_count; i++)
        clock->before[i] = clock->after[i];
    show(nef, clock->in, clock->after);
}

/* No time has passed to gather inputs over. Parameters count as they are, and other signals as 0,
   so that their area is not counted twice. */
static void take_first_step(const Nef* nef)
{
    const NefClock* clock = nef->clock;
    for (uint32_t i = 0; i < nef->ports.input_count; i++) {
        const BasinPort* port = &nef->ports.inputs[i];
        clock->in[i] = port->kind == BASIN_SIGNAL && port->min >= port->max ? 0 : clock->now[i];
    }
    show(nef, clock->in, clock->after);
    step(nef, clock->rate.step_s, true);
    clock->progress->started = true;
}

/* What a step would be given for an input, if it came now. */
static inline double gathered_value(const Nef* nef, uint32_t input)
{
    const NefClock* clock = nef->clock;
    const Gathered* gathered = &clock->gathered[input];
    const BasinPortKind kind = nef->ports.inputs[input].kind;
    return kind == BASIN_SIGNAL    ? mean_of(&gathered->mean, clock->progress->weight_s)
           : kind == BASIN_TRIGGER ? gathered->peak
                                   : clock->now[input];
}

static inline void take_step(const Nef* nef, bool shown)
{
    const NefClock* clock = nef->clock;
    for (uint32_t k = 0; k < clock->busy_count; k++)
        clock->in[clock->busy[k]] = gathered_value(nef, clock->busy[k]);
    clock->progress->weight_s = 0;
    step(nef, mean_of(&clock->progress->step_s, 1), shown);
}

/* Counts this sample's inputs for `share` of a step. */
static inline void gather(const NefClock* clock, double share)
{
    StepProgress* progress = clock->progress;
    const double step_s = clock->rate.step_s, weight_s = share * step_s;
    const bool first = progress->weight_s == 0;
    progress->weight_s += weight_s;
    if (first)
        progress->step_s = (Mean){.first = step_s, .offset = 0};
    else
        progress->step_s.offset += share * (step_s - progress->step_s.first);
    for (uint32_t k = 0; k < clock->busy_count; k++) {
        Gathered* gathered = &clock->gathered[clock->busy[k]];
        const double now = clock->now[clock->busy[k]];
        if (first) {
            *gathered = (Gathered){.mean = {.first = now, .offset = 0}, .peak = now > 0 ? now : 0};
        } else {
            gathered->mean.offset += weight_s * (now - gathered->mean.first);
            gathered->peak = now > gathered->peak ? now : gathered->peak;
        }
    }
}

/* Adding 0 turns -0 into 0, so that values which compare equal are the same. */
static inline void read_input(const Nef* nef, uint32_t input, float sample)
{
    const NefClock* clock = nef->clock;
    const BasinPort* port = &nef->ports.inputs[input];
    clock->now[input] = basin_clamp(port, (double)sample) + 0.0;
    if (port->kind != BASIN_TRIGGER)
        return;
    const bool high = clock->now[input] > 0.5;
    clock->edges[input] += high && !clock->high[input];
    clock->high[input] = high;
}

/* Whether an input that holds `sample` can be left alone: reading it, gathering it and handing it
   to a step would all write what is there already. */
static bool has_settled(const Nef* nef, uint32_t input, float sample)
{
    const NefClock* clock = nef->clock;
    const BasinPort* port = &nef->ports.inputs[input];
    const Gathered* gathered = &clock->gathered[input];
    const double now = basin_clamp(port, (double)sample);
    return clock->now[input] == now && gathered->mean.first == now && gathered->mean.offset == 0 &&
           gathered->peak == (now > 0 ? now : 0) && !clock->edges[input] &&
           clock->high[input] == (port->kind == BASIN_TRIGGER && now > 0.5) &&
           clock->in[input] == gathered_value(nef, input);
}

static void list_busy(const Nef* nef, const BasinInput* inputs)
{
    NefClock* clock = nef->clock;
    clock->busy_count = 0;
    for (uint32_t i = 0; i < nef->ports.input_count; i++)
        if (!clock->progress->started || !(inputs[i].flags & BASIN_INPUT_CONSTANT) ||
            !has_settled(nef, i, inputs[i].samples[0]))
            clock->busy[clock->busy_count++] = i;
}

static inline void set_step_rate(Nef* nef)
{
    NefClock* clock = nef->clock;
    const double pace = nef->network->pace ? nef->network->pace(nef->self, clock->now) : 1;
    const double speed = clock->speed >= 0 ? clock->now[clock->speed] : 1;
    if (pace == clock->rate.pace && speed == clock->rate.speed)
        return;
    const double wanted = speed * pace * (1 / NEF_STEP_S);
    const double due = (wanted < MAX_STEPS_PER_S ? wanted : MAX_STEPS_PER_S) / nef->sample_rate_hz;
    if (wanted > 1.001 * MAX_STEPS_PER_S)
        nef_raise_warning(nef, nef->lag_warning);
    clock->rate = (StepRate){.pace = pace, .speed = speed, .step_s = NEF_STEP_S / pace, .due = due};
}

static float between(BasinPortKind kind, double before, double after, double phase)
{
    if (kind == BASIN_SIGNAL)
        return (float)(before + phase * (after - before));
    if (kind != BASIN_CYCLIC)
        return (float)before;
    const double turns = before + phase * (after - before - floor(after - before + 0.5));
    const float wrapped = (float)(turns - floor(turns));
    return wrapped < 1 ? wrapped : 0;
}

/* The short way round. */
static void write_angle(const Nef* nef, uint32_t output, float* samples, uint32_t from, uint32_t to)
{
    const NefClock* clock = nef->clock;
    const double turn = nef->audio_units ? 2 : 2 * NEF_PI, before = clock->before[output];
    const double change = remainder(clock->after[output] - before, turn);
    for (size_t frame = from; frame < to; frame++)
        samples[frame] = (float)remainder(before + clock->phases[frame] * change, turn);
}

/* The frames from `from` to before `to`, which all lie within the present step. */
static inline void write_outputs(const Nef* nef, const BasinOutput* outputs, uint32_t offset,
                                 uint32_t from, uint32_t to)
{
    const NefClock* clock = nef->clock;
    for (uint32_t i = 0; i < nef->ports.output_count; i++) {
        if (outputs[i].flags & BASIN_OUTPUT_UNUSED)
            continue;
        const BasinPortKind kind = nef->ports.outputs[i].kind;
        const double before = clock->before[i], after = clock->after[i];
        float* samples = outputs[i].samples + offset;
        if (nef->angles && nef->angles[i])
            write_angle(nef, i, samples, from, to);
        else if (to - from ==
                 1) /* as at high speed, where setting up a vector loop would cost most */
            samples[from] = between(kind, before, after, clock->phases[from]);
        else
            for (size_t frame = from; frame < to; frame++)
                samples[frame] = between(kind, before, after, clock->phases[frame]);
    }
}

/* Where in its step a frame's outputs are read, given the phase at the frame's start. */
static inline double shown_phase(double phase, double ahead)
{
    return phase + ahead < 1 ? phase + ahead : 1;
}

/* As read_input() and gather() for each of the samples, in a step that has begun. */
static inline void gather_run(const Nef* nef, uint32_t input, const float* samples, uint32_t count)
{
    const NefClock* clock = nef->clock;
    const BasinPort port = nef->ports.inputs[input];
    const double weight_s = clock->rate.due * clock->rate.step_s;
    Gathered gathered = clock->gathered[input];
    for (uint32_t i = 0; i < count; i++) {
        const double now = basin_clamp(&port, (double)samples[i]) + 0.0;
        gathered.mean.offset += weight_s * (now - gathered.mean.first);
        gathered.peak = now > gathered.peak ? now : gathered.peak;
    }
    clock->gathered[input] = gathered;
    for (uint32_t i = port.kind == BASIN_TRIGGER ? 0 : count - 1; i < count; i++)
        read_input(nef, input, samples[i]);
}

/* While the step rate stands still and a step has begun, passes the frames in which that does not
   end, and gives the next. The sums are those of gather(), kept in registers. */
static inline uint32_t coast(const Nef* nef, const BasinInput* inputs, uint32_t offset,
                             uint32_t first, uint32_t frames)
{
    NefClock* clock = nef->clock;
    StepProgress progress = *clock->progress;
    const double due = clock->rate.due, step_s = clock->rate.step_s;
    const double ahead = nef->network->prompt ? 1.5 * due : 0;
    uint32_t frame = first;
    for (; frame < frames && progress.phase + due < 1; frame++) {
        clock->phases[frame] = shown_phase(progress.phase, ahead);
        progress.phase += due;
        progress.weight_s += due * step_s;
        progress.step_s.offset += due * (step_s - progress.step_s.first);
    }
    *clock->progress = progress;
    for (uint32_t k = 0; frame > first && k < clock->busy_count; k++)
        gather_run(nef, clock->busy[k], inputs[clock->busy[k]].samples + offset + first,
                   frame - first);
    return frame;
}

static bool has_steady_rate(const Nef* nef)
{
    const NefClock* clock = nef->clock;
    for (uint32_t k = 0; k < clock->busy_count; k++)
        if (nef->network->pace || (int)clock->busy[k] == clock->speed)
            return false;
    return true;
}

/* Runs up to MAX_FRAMES frames from `offset` on. No reset falls after the first of them. */
static void run_span(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs,
                     uint32_t offset, uint32_t frames)
{
    NefClock* clock = nef->clock;
    StepProgress* progress = clock->progress;
    const bool steady = has_steady_rate(nef), prompt = nef->network->prompt;
    uint32_t written = 0;
    for (uint32_t frame = 0; frame < frames; frame++) {
        if (frame && steady && progress->weight_s != 0 && clock->rate.due > 0) {
            frame = coast(nef, inputs, offset, frame, frames);
            if (frame == frames)
                break;
        }
        for (uint32_t k = 0; k < clock->busy_count; k++)
            read_input(nef, clock->busy[k], inputs[clock->busy[k]].samples[offset + frame]);
        if (!frame || !steady)
            set_step_rate(nef);
        nef->step_frame = nef->frames_run + offset + frame;
        if (!progress->started)
            take_first_step(nef);

        double due = clock->rate.due;
        clock->phases[frame] = shown_phase(progress->phase, prompt ? 1.5 * due : 0);
        const bool steps = progress->phase + due >= 1;
        if (steps) {
            write_outputs(nef, outputs, offset, written, frame + !prompt);
            written = frame + !prompt;
        }
        while (progress->phase + due >= 1) {
            gather(clock, 1 - progress->phase);
            due -= 1 - progress->phase;
            progress->phase = 0;
            take_step(nef, due < 2); /* the next sample lies between the last two */
        }
        if (due > 0) {
            gather(clock, due);
            progress->phase += due;
        }
        if (steps && prompt)
            clock->phases[frame] = shown_phase(progress->phase, 0.5 * clock->rate.due);
    }
    write_outputs(nef, outputs, offset, written, frames);
}

void nef_clock_run(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames)
{
    const NefClock* clock = nef->clock;
    check_speed(nef, inputs, frames);
    for (uint32_t done = 0, length = 0; done < frames; done += length) {
        if (nef->reset >= 0 && inputs[nef->reset].samples[done] > 0.5f && !clock->high[nef->reset])
            nef_restart(nef);
        if (!clock->progress->started)
            nef_vary(nef, inputs, done);
        length = nef_frames_to_reset(nef, inputs, done,
                                     frames - done < MAX_FRAMES ? frames - done : MAX_FRAMES);
        list_busy(nef, inputs);
        run_span(nef, inputs, outputs, done, length);
    }
    nef->frames_run += frames;
}

double nef_step_once(const Nef* nef, const double* in)
{
    const double dt_s = NEF_STEP_S / (nef->network->pace ? nef->network->pace(nef->self, in) : 1);
    nef->network->step(nef->self, &(NefStep){.in = in, .edges = nef->no_edges, .dt_s = dt_s});
    return dt_s;
}
