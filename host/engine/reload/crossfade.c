#include "engine/reload/crossfade.h"

#include "engine/run/built_in.h"
#include "engine/run/outbox.h"
#include "engine/run/render.h"
#include "util/text.h"

#define FADE_S 0.05

bool crossfade_plan(Crossfade* fade, Runtime* from, Runtime* to, bool afresh)
{
    *fade = (Crossfade){.from = from,
                        .to = to,
                        .afresh = afresh,
                        .frames = (uint32_t)ceil(FADE_S * to->graph->info.rate_hz)};
    return match_graphs(&fade->match, to->graph, from->graph, afresh);
}

void crossfade_free(Crossfade* fade)
{
    match_free(&fade->match);
}

static void carry_time(Performance* to, const Performance* from)
{
    const double rate_hz = to->transport.rate_hz;
    to->frame = from->frame;
    to->transport = from->transport;
    if (rate_hz == from->transport.rate_hz)
        return;
    to->frame = (uint64_t)((double)from->frame * rate_hz / from->transport.rate_hz);
    to->transport = (Transport){
        .rate_hz = rate_hz,
        .bpm = from->transport.bpm,
        .beat = transport_beat(&from->transport, from->frame),
        .frame = to->frame,
        .speed = from->transport.speed,
        .metre = from->transport.metre,
    };
}

static void carry_control(Performance* to, uint32_t index, const Control* former)
{
    Control* control = &to->controls[index];
    if (former->source->cc == control->source->cc)
        control->cc = former->cc;
    if (former->source->value != control->source->value)
        return;
    glide_continue(&control->glide, &former->glide);
    const Event target = event_control(0, index, former->glide.target); /* the range may be new */
    performance_apply(to, &target, (EventWriter){0});
}

static void carry_keys(Performance* to, const Performance* from)
{
    to->knobs = from->knobs;
    to->keyboard = from->keyboard;
    glide_continue(&to->bend, &from->bend);
    glide_continue(&to->pressure, &from->pressure);
    for (Voices* voices = to->voices; voices < to->voices + to->voices_count; voices++)
        for (uint32_t i = 0; i < from->voices_count; i++)
            if (text_equal(voices->voicing->name, from->voices[i].voicing->name))
                voices_continue(voices, &from->voices[i]);
}

/* A voice that is new starts afresh, unless all voices shared the node before. */
static void start_unit(const Crossfade* fade, const Node* node, uint32_t copy)
{
    const Graph* graph = fade->to->graph;
    const NodeMatch match = fade->match.nodes[node - graph->nodes];
    const Stage* old = &fade->from->graph->stages[match.former->stage];
    const Seat seat = stage_seat(&graph->stages[node->stage], copy);
    if ((old->voicing && seat.voice >= old->voices) || (node_is_send(node) && !match.follows))
        return;
    Unit* unit = buffers_unit(&fade->to->buffers, node, copy);
    Unit* former = buffers_unit(&fade->from->buffers, match.former, stage_copy(old, seat));
    for (uint32_t i = 0; i < node->ports->output_count; i++)
        unit->rows[i][-1] = former->rows[i][-1];
    former->leads |= match.follows;
    if (match.follows)
        unit->leader = former;
    else if (node->view.copy_state)
        node->view.copy_state(unit->instance, former->instance);
}

static void retire_sends(const Buffers* former)
{
    for (const Unit* unit = former->units; unit < former->units + former->unit_count; unit++)
        if (node_is_send(unit->node) && !unit->leads)
            send_retire(unit->instance);
}

void crossfade_begin(Crossfade* fade)
{
    Performance* to = &fade->to->performance;
    const Performance* from = &fade->from->performance;
    if (!fade->afresh) {
        carry_time(to, from);
        carry_keys(to, from);
    }
    for (uint32_t i = 0; i < to->control_count; i++)
        if (fade->match.controls[i] >= 0)
            carry_control(to, i, &from->controls[fade->match.controls[i]]);

    const Graph* graph = fade->to->graph;
    for (uint32_t i = 0; i < graph->node_count; i++)
        for (uint32_t copy = 0;
             fade->match.nodes[i].former && copy < node_copies(graph, &graph->nodes[i]); copy++)
            start_unit(fade, &graph->nodes[i], copy);
    retire_sends(&fade->from->buffers);
    for (uint32_t i = 0; i < from->control_count; i++)
        from->controls[i].cc = CC_NONE; /* from now on they follow the new ones */
    fade->frames_left = fade->frames;
}

/* An instance that cannot be copied changes its owner. The unit's own stays with its node, since
   the node's ports belong to it. */
static void stop_following(Unit* unit, Unit* former, uint32_t copy)
{
    const BasinPlugin* plugin = unit->node->built.plugin;
    unit->leader = NULL;
    if (plugin->copy_state) {
        plugin->copy_state(unit->instance, former->instance);
        return;
    }
    unit->instance = former->instance;
    unit->adopted = true;
    if (!former->adopted)
        former->node->instances[copy] = NULL;
    former->adopted = false;
}

static void end(const Crossfade* fade)
{
    fade->to->position_told = false;
    const Graph* graph = fade->to->graph;
    for (uint32_t i = 0; i < graph->node_count; i++) {
        const NodeMatch match = fade->match.nodes[i];
        for (uint32_t copy = 0; match.follows && copy < node_copies(graph, &graph->nodes[i]);
             copy++)
            stop_following(buffers_unit(&fade->to->buffers, &graph->nodes[i], copy),
                           buffers_unit(&fade->from->buffers, match.former, copy), copy);
    }
}

typedef struct Relay {
    const Crossfade* fade;
    EventWriter out;
} Relay;

/* Whatever moves a control also moves the one that it replaces. */
static void relay_control(void* data, const Event* event)
{
    const Relay* relay = data;
    const int former =
        event->kind == EVENT_CONTROL ? relay->fade->match.controls[event->control.index] : -1;
    if (former >= 0) {
        const Event same = event_control(event->frame, (uint32_t)former, event->control.value);
        performance_apply(&relay->fade->from->performance, &same, (EventWriter){0});
    }
    event_write(relay->out, *event);
}

bool crossfade_apply(Crossfade* fade, const Event* event, EventWriter out)
{
    if (event->kind == EVENT_MIDI || event->kind == EVENT_TRANSPORT)
        runtime_apply(fade->from, event, (EventWriter){0});
    return runtime_apply(fade->to, event, (EventWriter){relay_control, &(Relay){fade, out}});
}

/* NULL is silence. The weights sum to 1, so what both sides share comes through bit for bit. */
static void blend(float* out, const Feed* from, const Feed* to, const float* weights,
                  uint32_t frames)
{
    for (uint32_t i = 0; out && i < frames; i++) {
        const double a = from ? (double)from->buffer[i] : 0, b = to ? (double)to->buffer[i] : 0;
        out[i] = (float)(a + (double)weights[i] * (b - a));
    }
}

void crossfade_render(Crossfade* fade, const Block* block, size_t offset, uint32_t frames)
{
    render_block(fade->from, block->former_audio.inputs, offset, frames);
    render_block(fade->to, block->audio.inputs, offset, frames);
    outbox_empty(fade->to, fade->from, offset, frames, block->events_out);

    float weights[ENGINE_BLOCK_FRAMES];
    for (uint32_t i = 0; i < frames; i++) { /* level at both ends, in slope and in curvature */
        const double x = 1 - (fade->frames_left - i) / (double)fade->frames;
        weights[i] = (float)(x * x * x * (10 + x * (6 * x - 15)));
    }
    const Feed *from = fade->from->buffers.outputs, *to = fade->to->buffers.outputs;
    for (uint32_t i = 0; i < fade->to->graph->info.output_count; i++) {
        const int former = fade->match.outputs[i];
        blend(audio_output(block->audio, i, offset), former < 0 ? NULL : &from[former], &to[i],
              weights, frames);
    }
    for (uint32_t i = 0; i < fade->from->graph->info.output_count; i++)
        if (!fade->match.output_stays[i])
            blend(audio_output(block->former_audio, i, offset), &from[i], NULL, weights, frames);
    fade->frames_left -= frames;
    if (!fade->frames_left)
        end(fade);
}
