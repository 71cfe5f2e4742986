/* A send is a node whose output is a stream of messages, one a frame at most. So it is ordered,
 * copied for each voice and carried through an edit as any other. outbox.c hands the messages on.
 */
#include "engine/run/built_in.h"

#include "util/midi.h"
#include "util/text.h"

#include <stdlib.h>

#define MOST_PER_S 200.0

enum { VALUE, CHANNEL, GATE, VELOCITY, INPUTS };

/* clang-format off */
#define INPUT_CHANNEL {.name = "channel", .kind = BASIN_STEPPED, .min = 1, .max = MIDI_CHANNELS, .fallback = 1}

static const BasinPort note_inputs[] = {
    [VALUE] =    {.name = "note", .kind = BASIN_STEPPED, .min = 0, .max = 127},
    [CHANNEL] =  INPUT_CHANNEL,
    [GATE] =     {.name = "gate", .kind = BASIN_TRIGGER},
    [VELOCITY] = {.name = "velocity", .min = 0, .max = 1, .fallback = 0.8},
};
static const BasinPort cc_inputs[] =   {{.name = "value", .min = 0, .max = 1}, INPUT_CHANNEL};
static const BasinPort bend_inputs[] = {{.name = "bend", .min = -1, .max = 1}, INPUT_CHANNEL};
static const BasinPort osc_inputs[] =  {{.name = "value"}};

static const BasinPort midi_outputs[] = {{.name = "midi", .kind = BASIN_MIDI}};
static const BasinPort osc_outputs[] =  {[OSC_SEND_DUE] = {.name = "due"}, [OSC_SEND_VALUE] = {.name = "value"}};

static const BasinSetting cc_setting =  {.name = "cc", .type = BASIN_INTEGER, .min = 0, .max = 127};
static const BasinSetting osc_setting = {.name = "osc", .type = BASIN_TEXT};
/* clang-format on */

enum { LONGEST_ADDRESS = 200 };

typedef struct SendState {
    float last; /* the message or value that went out last; of a note, 0 once it has ended */
    uint32_t wait_frames;
    bool begun, high, retired;
    bool clamped[INPUTS], told[INPUTS];
} SendState;

typedef struct Send {
    const BasinPlugin* plugin;
    int cc;
    uint32_t pause_frames;
    SendState state;
    BasinWarnings warnings;
    const char* messages[INPUTS];
    char texts[INPUTS][96];
} Send;

/* The input times `scale`, as the nearest whole number that its range allows. */
static int whole(Send* self, const BasinInput* in, uint32_t input, uint32_t frame, double scale)
{
    const BasinPort* port = &self->plugin->ports.inputs[input];
    const double value = (double)in[input].samples[frame];
    const double allowed = floor(basin_clamp(port, value) * scale + 0.5);
    self->state.clamped[input] |= allowed != floor(value * scale + 0.5);
    return (int)allowed;
}

static int channel_at(Send* self, const BasinInput* in, uint32_t frame)
{
    return whole(self, in, CHANNEL, frame, 1) - 1;
}

bool send_release(void* instance, BasinMidi* message)
{
    Send* self = instance;
    BasinMidi on;
    if (self->plugin != send_plugin(SEND_NOTE) || !basin_midi_from_sample(self->state.last, &on))
        return false;
    self->state.last = 0;
    *message = midi_message(MIDI_NOTE_OFF, midi_channel(on), on.bytes[1], 0);
    return true;
}

void send_retire(void* instance)
{
    ((Send*)instance)->state.retired = true;
}

static void run_note(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Send* self = instance;
    SendState* state = &self->state;
    for (uint32_t i = 0; i < frames; i++) {
        const bool high = in[GATE].samples[i] > 0.5F && !state->retired;
        BasinMidi message = {{0}};
        if (high && !state->high) {
            const int velocity = whole(self, in, VELOCITY, i, 127); /* 0 would end the note */
            message = midi_message(MIDI_NOTE_ON, channel_at(self, in, i),
                                   whole(self, in, VALUE, i, 1), velocity ? velocity : 1);
            state->last = basin_midi_to_sample(message);
        } else if (!high && state->high) {
            send_release(self, &message);
        }
        state->high = high;
        out->samples[i] = basin_midi_to_sample(message);
    }
}

/* Counts a frame, and tells whether a value may go out in it. */
static bool may_send(Send* self)
{
    self->state.wait_frames -= self->state.wait_frames > 0;
    return !self->state.wait_frames && !self->state.retired;
}

static bool is_news(Send* self, float value)
{
    if (self->state.begun && value == self->state.last)
        return false;
    self->state.begun = true;
    self->state.last = value;
    self->state.wait_frames = self->pause_frames;
    return true;
}

static BasinMidi value_message(Send* self, const BasinInput* in, uint32_t frame)
{
    const int channel = channel_at(self, in, frame);
    if (self->plugin == send_plugin(SEND_CC))
        return midi_message(MIDI_CONTROLLER, channel, self->cc, whole(self, in, VALUE, frame, 127));
    const double scale = MIDI_BEND_CENTRE - (in[VALUE].samples[frame] > 0);
    const int bend = MIDI_BEND_CENTRE + whole(self, in, VALUE, frame, scale);
    return midi_message(MIDI_BEND, channel, bend & 0x7f, bend >> 7);
}

static void run_value(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Send* self = instance;
    for (uint32_t i = 0; i < frames; i++) {
        const float message = may_send(self) ? basin_midi_to_sample(value_message(self, in, i)) : 0;
        out->samples[i] = message != 0 && is_news(self, message) ? message : 0;
    }
}

static void run_osc(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Send* self = instance;
    for (uint32_t i = 0; i < frames; i++) {
        out[OSC_SEND_VALUE].samples[i] = in[VALUE].samples[i];
        out[OSC_SEND_DUE].samples[i] =
            may_send(self) && is_news(self, in[VALUE].samples[i]) ? 1 : 0;
    }
}

static uint32_t take_warning(void* instance)
{
    Send* self = instance;
    uint32_t input = 0;
    while (input < self->warnings.count && (!self->state.clamped[input] || self->state.told[input]))
        input++;
    if (input < self->warnings.count)
        self->state.told[input] = true;
    return input;
}

static bool is_osc_address(const char* text)
{
    bool plain = text[0] == '/' && text[1] && strlen(text) <= LONGEST_ADDRESS;
    for (; plain && *text; text++)
        plain = *text > ' ' && *text <= '~' && *text != '#';
    return plain;
}

static void* create(const BasinConfig* config, BasinError* error)
{
    const BasinPlugin* plugin = send_plugin(SEND_NOTE);
    while (!text_equal(plugin->name, config->plugin->name))
        plugin++;
    if (plugin == send_plugin(SEND_OSC) && !is_osc_address(config->settings->text)) {
        *error = (BasinError){"an OSC address is such as /lamp/1: up to 200 ASCII characters that "
                              "start with a slash, with no space and no #",
                              "osc"};
        return NULL;
    }
    Send* self = calloc(1, sizeof *self);
    if (!self) {
        *error = (BasinError){.message = "out of memory"};
        return NULL;
    }
    self->plugin = plugin;
    self->cc = plugin == send_plugin(SEND_CC) ? (int)config->settings->number : 0;
    self->pause_frames = (uint32_t)ceil(config->sample_rate_hz / MOST_PER_S);
    self->warnings = (BasinWarnings){sizeof(BasinWarnings), plugin->ports.input_count,
                                     self->messages, take_warning};
    for (uint32_t i = 0; i < plugin->ports.input_count; i++) {
        const BasinPort* port = &plugin->ports.inputs[i];
        snprintf(self->texts[i], sizeof self->texts[i],
                 "'%s' has left the range of %g to %g, and is clamped", port->name, port->min,
                 port->max);
        self->messages[i] = self->texts[i];
    }
    return self;
}

static void reset(void* instance)
{
    ((Send*)instance)->state = (SendState){0};
}

static void copy_state(void* to, const void* from)
{
    ((Send*)to)->state = ((const Send*)from)->state;
}

static const void* extension(void* instance, const char* name)
{
    return text_equal(name, BASIN_EXTENSION_WARNINGS) ? &((Send*)instance)->warnings : NULL;
}

#define SEND(kind, inputs, outputs, runs)                                                          \
    BASIN_PLUGIN_HEADER, .name = (kind), .ports = BASIN_PORTS(inputs, outputs), .run = (runs),     \
                         .create = create, .destroy = free, .reset = reset,                        \
                         .copy_state = copy_state, .extension = extension

const BasinPlugin* send_plugin(NodeKind kind)
{
    static const BasinPlugin plugins[] = {
        {SEND("a note send", note_inputs, midi_outputs, run_note)},
        {SEND("a cc send", cc_inputs, midi_outputs, run_value), .settings = &cc_setting,
         .setting_count = 1},
        {SEND("a bend send", bend_inputs, midi_outputs, run_value)},
        {SEND("an OSC send", osc_inputs, osc_outputs, run_osc), .settings = &osc_setting,
         .setting_count = 1},
    };
    return &plugins[kind - SEND_NOTE];
}
