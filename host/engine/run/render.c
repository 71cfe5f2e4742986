#include "engine/run/render.h"

#include "util/clock.h"

#include <float.h>
#include <string.h>

/* A NaN must not reach a plugin's state, where it would stay for good. */
static void keep_finite(float* samples, uint32_t frames, Warning* warning)
{
    int bad = 0;
    for (uint32_t i = 0; i < frames; i++)
        bad |= !(fabsf(samples[i]) <= FLT_MAX);
    if (!bad)
        return;
    warning_raise(warning);
    for (uint32_t i = 0; i < frames; i++)
        if (!isfinite(samples[i]))
            samples[i] = 0;
}

/* A parameter that is infinite goes to the end of its range, and all else to the default. */
static float to_sample(const Link* link, double value)
{
    if (fabs(value) <= (double)FLT_MAX)
        return (float)value;
    warning_raise(link->not_finite);
    if (!link->port)
        return 0;
    const bool bounded = !isnan(value) && link->port->min < link->port->max;
    return (float)(bounded ? basin_clamp(link->port, value) : link->port->fallback);
}

static void to_samples(const Link* link, const double* values, float* samples, size_t frames)
{
    int bad = 0;
    for (size_t i = 0; i < frames; i++) {
        samples[i] = (float)values[i];
        bad |= !(fabsf(samples[i]) < FLT_MAX);
    }
    for (size_t i = 0; bad && i < frames; i++)
        samples[i] = to_sample(link, values[i]);
}

static void fill(float* samples, size_t frames, float value)
{
    for (size_t i = 0; i < frames; i++)
        samples[i] = value;
}

/* Bit for bit: 0 is not -0. */
static bool same_samples(const void* a, const void* b, size_t frames)
{
    return memcmp(a, b, frames * sizeof(float)) == 0;
}

/* The sum takes the first row of the scratch. Each voice learns how loud it was. */
static ExprRow add_voices(const Feed* feed, Span span)
{
    const Link* link = feed->link;
    double* sum = memset(span.scratch, 0, span.frames * sizeof(double));
    for (uint32_t k = 0; k < link->voices; k++) {
        if (!feed->voices[k].runs)
            continue;
        const ExprRow row =
            expr_evaluate_block(link->expr, feed->sources + (size_t)k * link_reference_count(link),
                                span.first, span.frames, sum + ENGINE_BLOCK_FRAMES);
        if (feed->voices[k].asleep && fabs(row.values[0]) <= (double)ENGINE_SILENCE)
            continue; /* its one frame would be a click, however faint */
        double peak = feed->voices[k].peak;
        for (uint32_t i = 0; i < span.frames; i++) {
            const double value = row.values[row.constant ? 0 : i];
            sum[i] += value;
            peak = fabs(value) > peak ? fabs(value) : peak;
        }
        feed->voices[k].peak = peak;
    }
    return (ExprRow){sum, false};
}

static inline ExprRow evaluate(const Feed* feed, Span span)
{
    return feed->voices ? add_voices(feed, span)
                        : expr_evaluate_block(feed->link->expr, feed->sources, span.first,
                                              span.frames, span.scratch);
}

/* Computes a node's input, from `at` in its buffer on. */
static BasinInput run_feed(Feed* feed, uint32_t at, Span span)
{
    const Link* link = feed->link;
    float* samples = feed->buffer + at;
    const ExprRow row = link->expr ? evaluate(feed, span) : (ExprRow){&link->port->fallback, true};
    if (!row.constant) {
        to_samples(link, row.values, samples, span.frames);
        feed->filled = false;
        /* A gate or a staircase stands still in most blocks. */
        const bool still = span.frames > 1 && samples[0] == samples[span.frames - 1] &&
                           same_samples(samples, samples + 1, span.frames - 1);
        return (BasinInput){samples, still ? BASIN_INPUT_CONSTANT : 0};
    }
    const float value = link->expr ? to_sample(link, row.values[0]) : (float)row.values[0];
    if (!feed->filled || !same_samples(feed->buffer, &value, 1))
        fill(feed->buffer, ENGINE_BLOCK_FRAMES, value);
    feed->filled = true;
    return (BasinInput){samples, BASIN_INPUT_CONSTANT};
}

void render_output(const Feed* feed, Span span)
{
    const ExprRow row = evaluate(feed, span);
    if (row.constant)
        fill(feed->buffer + span.first, span.frames, to_sample(feed->link, row.values[0]));
    else
        to_samples(feed->link, row.values, feed->buffer + span.first, span.frames);
}

/* Each of a node's links after its inputs reads one row of messages. */
static void hand_over_midi(const Unit* unit, Span span)
{
    const Node* node = unit->node;
    for (uint32_t frame = 0; frame < span.frames; frame++)
        for (uint32_t i = node->ports->input_count; i < node->link_count; i++) {
            BasinMidi message;
            if (basin_midi_from_sample(unit->feeds[i].sources->samples[span.first + frame],
                                       &message))
                node->events.midi(unit->instance, frame, message);
        }
}

/* `at` is where the span lies in its block. */
static void run_unit(const Unit* unit, uint32_t at, Span span)
{
    const Node* node = unit->node;
    if (unit->leader) {
        for (uint32_t i = 0; i < node->ports->output_count; i++)
            memcpy(unit->rows[i] + span.first, unit->leader->rows[i] + span.first,
                   span.frames * sizeof(float));
        return;
    }
    for (uint32_t i = 0; i < node->ports->input_count; i++)
        if (node->links[i].expr || !unit->feeds[i].filled) /* a default is filled in once */
            unit->inputs[i] = run_feed(&unit->feeds[i], at, span);
    if (node->link_count > node->ports->input_count)
        hand_over_midi(unit, span);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        unit->outputs[i].samples =
            unit->rows[i] + (unit->outputs[i].flags & BASIN_OUTPUT_UNUSED ? at : span.first);
    node->view.run(unit->instance, unit->inputs, unit->outputs, span.frames);
    node_take_warnings(node, unit->instance);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED))
            keep_finite(unit->outputs[i].samples, span.frames, node->not_finite);
}

static void add_time(_Atomic uint64_t* total_ns, double seconds)
{
    atomic_fetch_add_explicit(total_ns, (uint64_t)(1e9 * seconds), memory_order_relaxed);
}

/* Its time counts `times` over. */
static void profile_unit(Unit* unit, uint32_t at, Span span, uint32_t times)
{
    const double start_s = clock_now_s();
    run_unit(unit, at, span);
    add_time(&unit->spent_ns, times * (clock_now_s() - start_s));
}

/* Between spans, the last sample of each output is kept at index -1. */
static void carry_over(const Unit* units, uint32_t count, ptrdiff_t from, ptrdiff_t to)
{
    for (const Unit* unit = units; unit < units + count; unit++)
        for (uint32_t i = 0; i < unit->node->ports->output_count; i++) {
            float* row = unit->rows[i];
            /* If it is there already, another thread may be reading it. */
            if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED) &&
                !same_samples(row + to, row + from, 1))
                row[to] = row[from];
        }
}

/* A cycle runs a sample at a time, so that its delay is one sample at any block size. */
static void run_cycle(Unit* units, uint32_t count, Span span)
{
    /* A sample may cost less than the clock. This is prime, so as not to miss a network's steps. */
    enum { PROFILE_EVERY = 17 };
    carry_over(units, count, -1, (ptrdiff_t)span.first - 1);
    for (uint32_t at = 0; at < span.frames; at++) {
        const Span sample = {span.first + at, 1, span.scratch, false};
        for (Unit* unit = units; unit < units + count; unit++) {
            if (span.profiled && at % PROFILE_EVERY == PROFILE_EVERY / 2)
                profile_unit(unit, at, sample, PROFILE_EVERY);
            else
                run_unit(unit, at, sample);
        }
    }
    carry_over(units, count, (ptrdiff_t)(span.first + span.frames) - 1, -1);
}

void render_stage(const Runtime* runtime, const Stage* stage, uint32_t copy, Span span)
{
    Unit* units = buffers_unit(&runtime->buffers, stage->nodes[0], copy);
    if (stage->voicing &&
        !buffers_voices(&runtime->buffers, stage->voicing)[copy % stage->voices].runs)
        return;
    if (stage->cyclic)
        run_cycle(units, stage->node_count, span);
    else if (span.profiled)
        profile_unit(units, 0, span, 1);
    else
        run_unit(units, 0, span);
}

/* The sum is exact, and unlike a 64-bit count it can be converted in vectors. */
static void fill_time(double* time_s, double frame, int frames, double rate_hz)
{
    for (int i = 0; i < frames; i++)
        time_s[i] = (frame + i) / rate_hz;
}

void render_sources(Runtime* runtime, uint32_t first, uint32_t frames)
{
    const Graph* graph = runtime->graph;
    const Buffers* buffers = &runtime->buffers;
    Performance* performance = &runtime->performance;
    for (uint32_t i = 0; i < graph->info.input_count; i++)
        keep_finite(buffers_input(buffers, i) + first, frames, graph->input_not_finite);
    if (buffers->time_s)
        fill_time(buffers->time_s + first, (double)performance->frame, (int)frames,
                  graph->info.rate_hz);
    for (uint32_t i = 0; buffers->beats && i < frames; i++)
        buffers->beats[first + i] = transport_beat(&performance->transport, performance->frame + i);
    for (uint32_t i = 0; buffers->bars && i < frames; i++)
        buffers->bars[first + i] =
            metre_bar(performance->transport.metre,
                      transport_beat(&performance->transport, performance->frame + i));
    performance->frame += frames;
}

static void tell_position(Runtime* runtime)
{
    const Transport* transport = &runtime->performance.transport;
    const double beat = transport_beat(transport, runtime->performance.frame);
    const BasinPosition position = {.bpm = transport->bpm,
                                    .beat = beat,
                                    .bar = metre_bar(transport->metre, beat),
                                    .beats_per_bar = metre_bar_beats(transport->metre),
                                    .speed = transport->speed};
    for (uint32_t i = 0; i < runtime->buffers.listener_count; i++) {
        const Unit* unit = runtime->buffers.listeners[i];
        if (unit->node->events.position && !unit->leader)
            unit->node->events.position(unit->instance, &position);
    }
    runtime->position_told = true;
}

void render_block(Runtime* runtime, const float* const* inputs, size_t offset, uint32_t frames)
{
    const Graph* graph = runtime->graph;
    const Buffers* buffers = &runtime->buffers;
    for (uint32_t i = 0; i < graph->info.input_count; i++) {
        if (inputs && inputs[i])
            memcpy(buffers_input(buffers, i), inputs[i] + offset, frames * sizeof(float));
        else
            memset(buffers_input(buffers, i), 0, frames * sizeof(float));
    }
    if (!runtime->position_told)
        tell_position(runtime);
    performance_begin_block(&runtime->performance, frames);
    render_sources(runtime, 0, frames);

    const Span span = {0, frames, buffers->scratch, runtime->profiled};
    const double start_s = span.profiled ? clock_now_s() : 0;
    for (const Stage* stage = graph->stages; stage < graph->stages + graph->stage_count; stage++)
        for (uint32_t copy = 0; copy < stage->copies; copy++)
            render_stage(runtime, stage, copy, span);
    for (uint32_t i = 0; i < graph->info.output_count; i++)
        render_output(&buffers->outputs[i], span);
    performance_end_block(&runtime->performance);
    if (span.profiled)
        add_time(&runtime->spent_ns, clock_now_s() - start_s);
    if (runtime->hook.call)
        runtime->hook.call(runtime->hook.data, frames);
}
