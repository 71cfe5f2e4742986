#include "engine/run/render.h"

#include "engine/run/cycle.h"
#include "engine/run/unit.h"
#include "util/clock.h"

/* One, or several that can run together. */
static void run_units(Unit* const* units, uint32_t count, Span span)
{
    const Node* node = units[0]->node;
    const double start_s = span.profiled ? clock_now_s() : 0;
    BasinCall calls[BASIN_MOST_TOGETHER];
    for (uint32_t i = 0; i < count; i++) {
        unit_feed(units[i], span);
        unit_begin(units[i], 0, span);
        calls[i] = (BasinCall){units[i]->instance, units[i]->inputs, units[i]->outputs};
    }
    if (count > 1)
        node->together->run(calls, count, span.frames);
    else
        node->view.run(units[0]->instance, units[0]->inputs, units[0]->outputs, span.frames);
    for (uint32_t i = 0; i < count; i++)
        unit_end(units[i], span.frames);
    const double each_s = span.profiled ? (clock_now_s() - start_s) / count : 0;
    for (uint32_t i = 0; span.profiled && i < count; i++)
        add_time(&units[i]->spent_ns, each_s);
}

void render_stage(const Runtime* runtime, const Stage* stage, uint32_t first_copy, uint32_t copies,
                  Span span)
{
    const Voice* voices = stage->voicing ? buffers_voices(&runtime->buffers, stage->voicing) : NULL;
    const uint32_t most = stage->nodes[0]->together ? BASIN_MOST_TOGETHER : 1;
    Unit* waiting[BASIN_MOST_TOGETHER];
    uint32_t count = 0;
    for (uint32_t copy = first_copy; copy < first_copy + copies; copy++) {
        Unit* units = buffers_unit(&runtime->buffers, stage->nodes[0], copy);
        if (voices && !voices[copy % stage->voices].runs)
            continue;
        if (stage->cyclic)
            cycle_run(stage, units, span);
        for (Unit* unit = units; !stage->cyclic && unit < units + stage->node_count; unit++) {
            if (unit->leader)
                unit_follow_leader(unit, span);
            else
                waiting[count++] = unit;
            if (count == most) {
                run_units(waiting, count, span);
                count = 0;
            }
        }
    }
    if (count)
        run_units(waiting, count, span);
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
        render_stage(runtime, stage, 0, stage->copies, span);
    for (uint32_t i = 0; i < graph->info.output_count; i++)
        feed_output(&buffers->outputs[i], span);
    performance_end_block(&runtime->performance);
    if (span.profiled)
        add_time(&runtime->spent_ns, clock_now_s() - start_s);
    if (runtime->hook.call)
        runtime->hook.call(runtime->hook.data, frames);
}
