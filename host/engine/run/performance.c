#include "engine/run/performance.h"

#include <stdlib.h>
#include <string.h>

bool performance_init(Performance* performance, const Graph* graph, double bpm)
{
    const EngineInfo* info = &graph->info;
    performance->voices = calloc(graph->voicing_count + 1, sizeof(Voices));
    for (; performance->voices && performance->voices_count < graph->voicing_count;
         performance->voices_count++)
        if (!voices_init(&performance->voices[performance->voices_count],
                         &graph->voicings[performance->voices_count], info->rate_hz))
            return false;
    performance->controls = calloc(info->control_count + 1, sizeof(Control));
    if (!performance->controls || !performance->voices)
        return false;
    performance->control_count = info->control_count;
    for (uint32_t i = 0; i < info->control_count; i++) {
        Control* control = &performance->controls[i];
        control->source = &info->controls[i];
        control->target = control->source->value;
        control->cc = control->source->cc;
        control->idle = graph->idle_controls[i];
        glide_init(&control->glide, control->source->value, control->source->glide_s,
                   info->rate_hz);
    }
    glide_init(&performance->bend, 0, VOICES_GLIDE_S, info->rate_hz);
    glide_init(&performance->pressure, 0, VOICES_GLIDE_S, info->rate_hz);
    performance->transport.rate_hz = info->rate_hz;
    performance->first_bpm = bpm > 0 ? bpm : ENGINE_USUAL_BPM;
    performance_rewind(performance);
    return true;
}

void performance_free(Performance* performance)
{
    for (uint32_t i = 0; i < performance->voices_count; i++)
        voices_free(&performance->voices[i]);
    free(performance->voices);
    free(performance->controls);
}

void performance_rewind(Performance* performance)
{
    performance->frame = 0;
    performance->transport = (Transport){
        .rate_hz = performance->transport.rate_hz, .bpm = performance->first_bpm, .speed = 1};
    keyboard_reset(&performance->keyboard);
    performance->knobs = (Knobs){0};
    glide_jump(&performance->bend, 0);
    glide_jump(&performance->pressure, 0);
    for (uint32_t i = 0; i < performance->voices_count; i++)
        voices_reset(&performance->voices[i]);
    for (uint32_t i = 0; i < performance->control_count; i++)
        glide_jump(&performance->controls[i].glide, performance->controls[i].glide.target);
}

uint32_t performance_span(const Performance* performance)
{
    uint32_t span = ENGINE_BLOCK_FRAMES;
    for (uint32_t i = 0; i < performance->voices_count; i++) {
        const uint32_t own = voices_span(&performance->voices[i], performance->frame);
        span = own < span ? own : span;
    }
    return span;
}

void performance_end_block(Performance* performance)
{
    for (uint32_t i = 0; i < performance->voices_count; i++)
        voices_end_block(&performance->voices[i], performance->frame);
}

void performance_begin_block(Performance* performance, uint32_t frames)
{
    for (uint32_t i = 0; i < performance->control_count; i++)
        glide_run(&performance->controls[i].glide, frames);
    glide_run(&performance->bend, frames);
    glide_run(&performance->pressure, frames);
    for (uint32_t i = 0; i < performance->voices_count; i++)
        voices_begin_block(&performance->voices[i], performance->frame, frames);
    performance->rolling = performance->transport.speed != 0;
}

/* An event on its way through. */
typedef struct Cause {
    Performance* performance;
    uint32_t frame;
    EventWriter out;
} Cause;

static void move(const Performance* performance, Glide* glide, double value)
{
    if (performance->frame)
        glide_to(glide, value);
    else
        glide_jump(glide, value);
}

static void set_control(const Cause* cause, uint32_t index, double value)
{
    Control* control = &cause->performance->controls[index];
    if (!isfinite(value))
        return;
    value = patch_control_snap(control->source, value);
    if (control->idle && value != control->source->value)
        warning_raise(control->idle);
    move(cause->performance, &control->glide, value);
    atomic_store_explicit(&control->target, value, memory_order_relaxed);
    event_write(cause->out, event_control(cause->frame, index, value));
}

static void bind(const Cause* cause, uint32_t index, int cc)
{
    cause->performance->controls[index].cc = cc;
    event_write(cause->out, event_binding(cause->frame, index, cc));
}

static void unbind_all(const Cause* cause, int cc)
{
    for (uint32_t i = 0; i < cause->performance->control_count; i++)
        if (cause->performance->controls[i].cc == cc)
            bind(cause, i, CC_NONE);
}

static bool is_bound(const Performance* performance, int knob)
{
    for (uint32_t i = 0; i < performance->control_count; i++)
        if (performance->controls[i].cc == knob)
            return true;
    return false;
}

/* Whether MIDI's middle value is meant for its very middle. */
static bool has_centre(const PatchControl* control, int knob)
{
    return (isfinite(control->min) && control->min == -control->max) || knob == CC_PAN ||
           knob == CC_BALANCE;
}

static void turn_knob(const Cause* cause, KnobTurn turn)
{
    const Performance* performance = cause->performance;
    for (uint32_t i = 0; turn.learnable && i < performance->control_count; i++)
        if (performance->controls[i].cc == CC_LEARN) {
            unbind_all(cause, turn.knob); /* it leaves the controls that it had */
            bind(cause, i, turn.knob);
        }
    for (uint32_t i = 0; i < performance->control_count; i++) {
        const PatchControl* source = performance->controls[i].source;
        if (performance->controls[i].cc == turn.knob)
            set_control(cause, i,
                        patch_control_at(source, knob_share(turn, has_centre(source, turn.knob))));
    }
}

/* A controller that the patch uses by itself is no lower half of another. */
static void turn_knobs(const Cause* cause, BasinMidi message)
{
    KnobTurn turns[KNOBS_MOST_TURNS];
    const uint32_t count = knobs_take_midi(&cause->performance->knobs, message, turns);
    for (uint32_t i = 0; i < count; i++)
        if (!i || turns[i].knob >= CC_NRPN || !is_bound(cause->performance, turns[0].knob))
            turn_knob(cause, turns[i]);
}

/* The one voice of a patch without `voices`. */
static void play_keys(Performance* performance, BasinMidi message)
{
    keyboard_take_midi(&performance->keyboard, message);
    move(performance, &performance->bend, performance->keyboard.bend);
    move(performance, &performance->pressure, performance->keyboard.pressure);
}

bool performance_read_midi(const Event* event, BasinMidi* message)
{
    const uint8_t* bytes = event->midi.bytes;
    if (event->kind != EVENT_MIDI || !event->midi.size || bytes[0] < MIDI_NOTE_OFF ||
        bytes[0] >= MIDI_SYSTEM)
        return false;
    *message = (BasinMidi){{bytes[0]}};
    if (event->midi.size != basin_midi_size(*message))
        return false;
    memcpy(message->bytes, bytes, event->midi.size);
    return (message->bytes[1] | message->bytes[2]) < 128;
}

static bool take_midi(const Cause* cause, const Event* event)
{
    Performance* performance = cause->performance;
    BasinMidi message;
    if (!performance_read_midi(event, &message))
        return event->midi.size && event->midi.bytes[0] >= MIDI_SYSTEM;
    play_keys(performance, message);
    for (uint32_t i = 0; i < performance->voices_count; i++)
        voices_take_midi(&performance->voices[i], message, performance->frame);
    turn_knobs(cause, message);
    return true;
}

bool performance_apply(Performance* performance, const Event* event, EventWriter out)
{
    const Cause cause = {performance, event->frame, out};
    switch (event->kind) {
    case EVENT_MIDI:
        return take_midi(&cause, event);
    case EVENT_CONTROL:
        set_control(&cause, event->control.index, event->control.value);
        break;
    case EVENT_BINDING:
        if (event->binding.cc == CC_LEARN)
            unbind_all(&cause, CC_LEARN);
        bind(&cause, event->binding.index, event->binding.cc);
        break;
    case EVENT_TRANSPORT:
        transport_follow(&performance->transport, &event->transport, performance->frame);
        break;
    case EVENT_OSC:
        break;
    }
    return true;
}
