/* Model time. A network may step once in many samples or many times in one; this gathers its inputs
 * over each step and interpolates its outputs between steps.
 *
 * The network runs one step ahead of the output, on the inputs of the step before. So outputs are
 * in time, and inputs take effect one step late. */
#include "instance.h"

#include <string.h>

/* Beyond this the model slows down, so that no input can make a sample cost without bound. */
#define MAX_STEPS_PER_S 1280000.0

/* A mean kept as an offset from its first value, which makes that of a constant exact. With
   constant inputs, a network then takes the very same steps at every sample rate. */
typedef struct Mean {
    double first, offset, weight;
} Mean;

typedef struct Gathered {
    Mean mean;
    double peak;
} Gathered;

typedef struct Progress {
    bool started;
    double phase; /* within the step, 0..1 */
    Mean step_s;
} Progress;

struct NefClock {
    int speed, reset; /* indices of inputs, or -1 */
    double *now, *in; /* scratch: this sample's inputs, and the step's */
    bool* high;
    uint32_t* edges;
    Gathered* gathered;
    Progress* progress;
    double *before, *after; /* the outputs at the two ends of the step */
};

static void mean_add(Mean* mean, double value, double weight)
{
    if (mean->weight == 0)
        mean->first = value;
    mean->offset += weight * (value - mean->first);
    mean->weight += weight;
}

static double mean_take(Mean* mean)
{
    const double value = mean->first + (mean->weight > 0 ? mean->offset / mean->weight : 0);
    *mean = (Mean){0};
    return value;
}

static int find_input(const BasinPorts* ports, const char* name)
{
    for (uint32_t i = 0; i < ports->input_count; i++)
        if (strcmp(ports->inputs[i].name, name) == 0)
            return (int)i;
    return -1;
}

NefClock* nef_clock_new(Nef* nef)
{
    const uint32_t inputs = nef->ports.input_count, outputs = nef->ports.output_count;
    NefClock* clock = nef_memory(nef, 1, sizeof *clock);
    if (!clock)
        return NULL;
    *clock = (NefClock){
        .speed = find_input(&nef->ports, "speed"),
        .reset = find_input(&nef->ports, "reset"),
        .now = nef_memory(nef, inputs, sizeof(double)),
        .in = nef_memory(nef, inputs, sizeof(double)),
        .high = nef_allocate(nef, inputs, sizeof(bool), NEF_LASTING),
        .edges = nef_state(nef, inputs, sizeof(uint32_t)),
        .gathered = nef_state(nef, inputs, sizeof(Gathered)),
        .progress = nef_state(nef, 1, sizeof(Progress)),
        .before = nef_state(nef, outputs, sizeof(double)),
        .after = nef_state(nef, outputs, sizeof(double)),
    };
    const bool ok = clock->now && clock->in && clock->high && clock->edges && clock->gathered &&
                    clock->progress && clock->before && clock->after;
    return ok ? clock : NULL;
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

static void step(const Nef* nef, double dt_s)
{
    const NefClock* clock = nef->clock;
    nef->network->step(nef->self, &(NefStep){clock->in, clock->edges, dt_s});
    for (uint32_t i = 0; i < nef->ports.input_count; i++)
        clock->edges[i] = 0;
    for (uint32_t i = 0; i < nef->ports.output_count; i++)
        clock->before[i] = clock->after[i];
    show(nef, clock->in, clock->after);
}

/* No time has passed to gather inputs over. Parameters count as they are, and other signals as 0,
   so that their area is not counted twice. */
static void take_first_step(const Nef* nef, double step_s)
{
    const NefClock* clock = nef->clock;
    for (uint32_t i = 0; i < nef->ports.input_count; i++) {
        const BasinPort* port = &nef->ports.inputs[i];
        clock->in[i] = port->kind == BASIN_SIGNAL && port->min >= port->max ? 0 : clock->now[i];
    }
    show(nef, clock->in, clock->after);
    step(nef, step_s);
    clock->progress->started = true;
}

static void take_step(const Nef* nef)
{
    const NefClock* clock = nef->clock;
    for (uint32_t i = 0; i < nef->ports.input_count; i++) {
        Gathered* gathered = &clock->gathered[i];
        const BasinPortKind kind = nef->ports.inputs[i].kind;
        const double mean = mean_take(&gathered->mean);
        clock->in[i] = kind == BASIN_SIGNAL    ? mean
                       : kind == BASIN_TRIGGER ? gathered->peak
                                               : clock->now[i];
        gathered->peak = 0;
    }
    step(nef, mean_take(&clock->progress->step_s));
}

/* Counts this sample's inputs for `share` of a step. */
static void gather(const Nef* nef, double share, double step_s)
{
    const NefClock* clock = nef->clock;
    mean_add(&clock->progress->step_s, step_s, share);
    for (uint32_t i = 0; i < nef->ports.input_count; i++) {
        Gathered* gathered = &clock->gathered[i];
        mean_add(&gathered->mean, clock->now[i], share * step_s);
        if (clock->now[i] > gathered->peak)
            gathered->peak = clock->now[i];
    }
}

static void read_inputs(Nef* nef, const BasinInput* inputs, uint32_t frame)
{
    const NefClock* clock = nef->clock;
    if (clock->reset >= 0 && inputs[clock->reset].samples[frame] > 0.5f &&
        !clock->high[clock->reset])
        nef_restart(nef);
    for (uint32_t i = 0; i < nef->ports.input_count; i++) {
        const BasinPort* port = &nef->ports.inputs[i];
        clock->now[i] = basin_clamp(port, (double)inputs[i].samples[frame]);
        const bool high = port->kind == BASIN_TRIGGER && clock->now[i] > 0.5;
        clock->edges[i] += high && !clock->high[i];
        clock->high[i] = high;
    }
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

void nef_clock_run(Nef* nef, const BasinInput* inputs, const BasinOutput* outputs, uint32_t frames)
{
    const NefClock* clock = nef->clock;
    Progress* progress = clock->progress;
    for (uint32_t frame = 0; frame < frames; frame++) {
        read_inputs(nef, inputs, frame);
        const double pace = nef->network->pace ? nef->network->pace(nef->self, clock->now) : 1;
        const double step_s = NEF_STEP_S / pace;
        if (!progress->started)
            take_first_step(nef, step_s);

        for (uint32_t i = 0; i < nef->ports.output_count; i++)
            if (!(outputs[i].flags & BASIN_OUTPUT_UNUSED))
                outputs[i].samples[frame] = between(nef->ports.outputs[i].kind, clock->before[i],
                                                    clock->after[i], progress->phase);

        const double wanted = (clock->speed >= 0 ? clock->now[clock->speed] : 1) / step_s;
        double due = (wanted < MAX_STEPS_PER_S ? wanted : MAX_STEPS_PER_S) / nef->sample_rate_hz;
        while (progress->phase + due >= 1) {
            gather(nef, 1 - progress->phase, step_s);
            due -= 1 - progress->phase;
            progress->phase = 0;
            take_step(nef);
        }
        if (due > 0) {
            gather(nef, due, step_s);
            progress->phase += due;
        }
    }
}

double nef_step_once(const Nef* nef, const double* in)
{
    const double dt_s = NEF_STEP_S / (nef->network->pace ? nef->network->pace(nef->self, in) : 1);
    nef->network->step(nef->self, &(NefStep){in, nef->no_edges, dt_s});
    return dt_s;
}
