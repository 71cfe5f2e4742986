#include "engine/run/performance.h"

#include <stdlib.h>

#define DEFAULT_BPM 120.0
#define BEND_GLIDE_S 0.005

enum {
    MIDI_NOTE_OFF = 0x80,
    MIDI_NOTE_ON = 0x90,
    MIDI_CONTROLLER = 0xb0,
    MIDI_PROGRAM = 0xc0,
    MIDI_PRESSURE = 0xd0,
    MIDI_BEND = 0xe0,
    MIDI_SYSTEM = 0xf0,

    CC_PEDAL = 64,
    CC_ALL_SOUND_OFF = 120, /* from here on they are channel modes, and no knobs */
    CC_RESET = 121,
    CC_ALL_NOTES_OFF = 123,

    BEND_CENTRE = 8192,
};

bool performance_init(Performance* performance, const EngineInfo* info, double bpm)
{
    performance->controls = calloc(info->control_count + 1, sizeof(Control));
    if (!performance->controls)
        return false;
    performance->control_count = info->control_count;
    for (uint32_t i = 0; i < info->control_count; i++) {
        Control* control = &performance->controls[i];
        control->source = &info->controls[i];
        control->target = control->source->value;
        control->cc = control->source->cc;
        glide_init(&control->glide, control->source->value, control->source->glide_s,
                   info->rate_hz);
    }
    glide_init(&performance->bend, 0, BEND_GLIDE_S, info->rate_hz);
    performance->transport.rate_hz = info->rate_hz;
    performance->first_bpm = bpm > 0 ? bpm : DEFAULT_BPM;
    performance_rewind(performance);
    return true;
}

void performance_free(Performance* performance)
{
    free(performance->controls);
}

void performance_rewind(Performance* performance)
{
    performance->frame = 0;
    performance->transport = (Transport){
        .rate_hz = performance->transport.rate_hz, .bpm = performance->first_bpm, .rolling = true};
    keyboard_reset(&performance->keyboard);
    glide_jump(&performance->bend, 0);
    for (uint32_t i = 0; i < performance->control_count; i++)
        glide_jump(&performance->controls[i].glide, performance->controls[i].glide.target);
}

void performance_glide(Performance* performance, uint32_t frames)
{
    for (uint32_t i = 0; i < performance->control_count; i++)
        glide_run(&performance->controls[i].glide, frames);
    glide_run(&performance->bend, frames);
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
    value = fmin(fmax(value, control->source->min), control->source->max);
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

static void turn_knob(const Cause* cause, int cc, double share)
{
    const Performance* performance = cause->performance;
    for (uint32_t i = 0; cc < CC_ALL_SOUND_OFF && i < performance->control_count; i++)
        if (performance->controls[i].cc == CC_LEARN) {
            unbind_all(cause, cc); /* a controller that is learnt leaves the controls that it had */
            bind(cause, i, cc);
        }
    for (uint32_t i = 0; i < performance->control_count; i++) {
        if (performance->controls[i].cc != cc)
            continue;
        double low = 0, high = 0;
        patch_control_span(performance->controls[i].source, &low, &high);
        set_control(cause, i, (1 - share) * low + share * high);
    }
}

static void play_keys(Performance* performance, int kind, uint8_t first, uint8_t second)
{
    if (kind == MIDI_NOTE_ON || kind == MIDI_NOTE_OFF) {
        keyboard_press(&performance->keyboard, first, kind == MIDI_NOTE_ON ? second : 0);
    } else if (kind == MIDI_BEND) {
        const double bend = (second << 7 | first) - BEND_CENTRE;
        move(performance, &performance->bend, bend / (bend < 0 ? BEND_CENTRE : BEND_CENTRE - 1));
    } else if (kind == MIDI_CONTROLLER && first == CC_PEDAL) {
        keyboard_set_pedal(&performance->keyboard, second >= 64);
    } else if (kind == MIDI_CONTROLLER && first == CC_RESET) {
        keyboard_set_pedal(&performance->keyboard, false);
        move(performance, &performance->bend, 0);
    } else if (kind == MIDI_CONTROLLER &&
               (first == CC_ALL_SOUND_OFF || first >= CC_ALL_NOTES_OFF)) {
        keyboard_release_all(&performance->keyboard);
    }
}

static bool take_midi(const Cause* cause, const uint8_t* bytes, size_t size)
{
    if (!size || bytes[0] < MIDI_NOTE_OFF)
        return false;
    const int kind = bytes[0] & 0xf0;
    if (kind == MIDI_SYSTEM)
        return true;
    const size_t length = kind == MIDI_PROGRAM || kind == MIDI_PRESSURE ? 2 : 3;
    if (size != length || bytes[1] > 127 || bytes[length - 1] > 127)
        return false;
    play_keys(cause->performance, kind, bytes[1], bytes[length - 1]);
    if (kind == MIDI_CONTROLLER)
        turn_knob(cause, bytes[1], bytes[2] / 127.0);
    return true;
}

bool performance_apply(Performance* performance, const Event* event, EventWriter out)
{
    const Cause cause = {performance, event->frame, out};
    switch (event->kind) {
    case EVENT_MIDI:
        return take_midi(&cause, event->midi.bytes, event->midi.size);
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
    }
    return true;
}
