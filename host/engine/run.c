/* Runs the graph. Everything here is real-time safe. */
#include "engine/graph.h"

#include "engine/denormals.h"
#include "util/clock.h"

#include <float.h>
#include <string.h>

static void raise_warning(Warning* warning)
{
    atomic_store_explicit(&warning->raised, true, memory_order_relaxed);
}

/* A NaN must not reach a plugin's state, where it would stay for good. */
static void keep_finite(float* samples, uint32_t frames, Warning* warning)
{
    int bad = 0;
    for (uint32_t i = 0; i < frames; i++)
        bad |= !(fabsf(samples[i]) <= FLT_MAX);
    if (!bad)
        return;
    raise_warning(warning);
    for (uint32_t i = 0; i < frames; i++)
        if (!isfinite(samples[i]))
            samples[i] = 0;
}

/* A parameter that is infinite goes to the end of its range, and all else to the default. */
static float to_sample(const Link* link, double value)
{
    if (fabs(value) <= (double)FLT_MAX)
        return (float)value;
    raise_warning(link->not_finite);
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

/* Computes a node's input, from `at` in its buffer on. */
static BasinInput run_feed(Feed* feed, uint32_t at, Span span)
{
    const Link* link = feed->link;
    float* samples = feed->buffer + at;
    const ExprRow row = link->expr ? expr_evaluate_block(link->expr, feed->sources, span.first,
                                                         span.frames, span.scratch)
                                   : (ExprRow){&link->port->fallback, true};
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

void graph_run_output(const Feed* feed, Span span)
{
    const ExprRow row =
        expr_evaluate_block(feed->link->expr, feed->sources, span.first, span.frames, span.scratch);
    if (row.constant)
        fill(feed->buffer + span.first, span.frames, to_sample(feed->link, row.values[0]));
    else
        to_samples(feed->link, row.values, feed->buffer + span.first, span.frames);
}

/* `at` is where the span lies in its block. */
static void run_unit(const Unit* unit, uint32_t at, Span span)
{
    const EngineNode* node = &unit->node->built;
    if (unit->leader) {
        for (uint32_t i = 0; i < node->ports->output_count; i++)
            memcpy(unit->buffers[i] + span.first, unit->leader->buffers[i] + span.first,
                   span.frames * sizeof(float));
        return;
    }
    for (uint32_t i = 0; i < node->ports->input_count; i++)
        unit->inputs[i] = run_feed(&unit->feeds[i], at, span);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        unit->outputs[i].samples =
            unit->buffers[i] + (unit->outputs[i].flags & BASIN_OUTPUT_UNUSED ? at : span.first);
    node->plugin->run(unit->instance, unit->inputs, unit->outputs, span.frames);
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED))
            keep_finite(unit->outputs[i].samples, span.frames, unit->node->not_finite);
}

static void add_time(_Atomic uint64_t* total_ns, double seconds)
{
    atomic_fetch_add_explicit(total_ns, (uint64_t)(1e9 * seconds), memory_order_relaxed);
}

/* Its time counts `times` over. */
static void weigh_unit(const Unit* unit, uint32_t at, Span span, uint32_t times)
{
    const double start_s = clock_now_s();
    run_unit(unit, at, span);
    add_time(&unit->node->spent_ns, times * (clock_now_s() - start_s));
}

/* Between spans, the last sample of each output is kept at index -1. */
static void carry_over(const Stage* stage, uint32_t copy, ptrdiff_t from, ptrdiff_t to)
{
    for (uint32_t n = 0; n < stage->node_count; n++) {
        const Unit* unit = &stage->nodes[n]->units[copy];
        for (uint32_t i = 0; i < unit->node->built.ports->output_count; i++) {
            float* row = unit->buffers[i];
            /* If it is there already, another thread may be reading it. */
            if (!(unit->outputs[i].flags & BASIN_OUTPUT_UNUSED) &&
                !same_samples(row + to, row + from, 1))
                row[to] = row[from];
        }
    }
}

/* A cycle runs a sample at a time, so that its delay is one sample at any block size. */
static void run_cycle(const Stage* stage, uint32_t copy, Span span)
{
    carry_over(stage, copy, -1, (ptrdiff_t)span.first - 1);
    for (uint32_t at = 0; at < span.frames; at++) {
        enum {
            EVERY = 17
        }; /* a sample may cost less than the clock; prime, so as not to miss steps */
        const Span sample = {span.first + at, 1, span.scratch, false};
        for (uint32_t n = 0; n < stage->node_count; n++) {
            if (span.weighed && at % EVERY == EVERY / 2)
                weigh_unit(&stage->nodes[n]->units[copy], at, sample, EVERY);
            else
                run_unit(&stage->nodes[n]->units[copy], at, sample);
        }
    }
    carry_over(stage, copy, (ptrdiff_t)(span.first + span.frames) - 1, -1);
}

void graph_run_stage(const Stage* stage, uint32_t copy, Span span)
{
    if (stage->cyclic)
        run_cycle(stage, copy, span);
    else if (span.weighed)
        weigh_unit(&stage->nodes[0]->units[copy], 0, span, 1);
    else
        run_unit(&stage->nodes[0]->units[copy], 0, span);
}

/* The sum is exact, and unlike a 64-bit count it can be converted in vectors. */
static void fill_time(double* time_s, double frame, int frames, double rate_hz)
{
    for (int i = 0; i < frames; i++)
        time_s[i] = (frame + i) / rate_hz;
}

void graph_run_sources(Engine* engine, uint32_t first, uint32_t frames)
{
    for (size_t i = 0; i < engine->info.input_count; i++)
        keep_finite(engine->input_buffers + i * engine->row_frames + first, frames,
                    engine->input_not_finite);
    if (engine->time_s)
        fill_time(engine->time_s + first, (double)engine->frame, (int)frames, engine->info.rate_hz);
    for (uint32_t i = 0; engine->beats && i < frames; i++)
        engine->beats[first + i] = song_beat(&engine->song, engine->frame + i);
    engine->frame += frames;
}

void graph_run_block(Engine* engine, const float* const* inputs, size_t offset, uint32_t frames)
{
    for (size_t i = 0; i < engine->info.input_count; i++) {
        float* buffer = engine->input_buffers + i * engine->row_frames;
        if (inputs && inputs[i])
            memcpy(buffer, inputs[i] + offset, frames * sizeof(float));
        else
            memset(buffer, 0, frames * sizeof(float));
    }
    graph_run_sources(engine, 0, frames);
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        glide_run(&engine->controls[i].glide, frames);
    glide_run(&engine->bend, frames);

    const Span span = {0, frames, engine->scratch, engine->weighed};
    const double start_s = span.weighed ? clock_now_s() : 0;
    for (const Stage* stage = engine->stages; stage < engine->stages + engine->stage_count; stage++)
        for (uint32_t copy = 0; copy < stage->copies; copy++)
            graph_run_stage(stage, copy, span);
    for (uint32_t i = 0; i < engine->info.output_count; i++)
        graph_run_output(&engine->output_feeds[i], span);
    if (span.weighed)
        add_time(&engine->spent_ns, clock_now_s() - start_s);
    if (engine->observer)
        engine->observer(engine->observer_data, engine, frames);
}

void engine_run(Engine* engine, const float* const* inputs, float* const* outputs, size_t frames)
{
    const uint32_t mode = denormals_flush();
    for (size_t done = 0; done < frames; done += ENGINE_BLOCK_FRAMES) {
        const size_t left = frames - done;
        const uint32_t count = left < ENGINE_BLOCK_FRAMES ? (uint32_t)left : ENGINE_BLOCK_FRAMES;
        graph_run_block(engine, inputs, done, count);
        for (uint32_t i = 0; i < engine->info.output_count; i++)
            memcpy(outputs[i] + done, engine->output_feeds[i].buffer, count * sizeof(float));
    }
    denormals_restore(mode);
}

EngineWeight engine_weigh(Engine* engine)
{
    EngineWeight weight = {0};
    uint64_t most_ns = 0;
    for (Node* node = engine->nodes; node < engine->nodes + engine->info.node_count; node++) {
        const uint64_t spent_ns = atomic_exchange(&node->spent_ns, 0);
        if (spent_ns > most_ns) {
            most_ns = spent_ns;
            weight.heaviest = &node->built;
        }
    }
    const double all_ns = (double)atomic_exchange(&engine->spent_ns, 0);
    weight.share = (double)most_ns / fmax(1, fmax(all_ns, (double)most_ns));
    return weight;
}

void graph_rewind(Engine* engine)
{
    engine->frame = 0;
    engine->song =
        (Song){.rate_hz = engine->info.rate_hz, .bpm = engine->first_bpm, .rolling = true};
    keys_reset(&engine->keys);
    glide_jump(&engine->bend, 0);
    for (uint32_t i = 0; i < engine->info.control_count; i++)
        glide_jump(&engine->controls[i].glide, engine->controls[i].glide.target);
}

void engine_reset(Engine* engine)
{
    graph_rewind(engine);
    for (const Node* node = engine->nodes; node < engine->nodes + engine->patch->node_count; node++)
        for (uint32_t copy = 0; copy < engine->stages[node->stage].copies; copy++) {
            const Unit* unit = &node->units[copy];
            if (node->built.plugin->reset)
                node->built.plugin->reset(unit->instance);
            for (uint32_t i = 0; i < node->built.ports->output_count; i++)
                unit->buffers[i][-1] = 0;
        }
}
