/* The basin plugin behind every node with `lv2`: a host for one installed LV2 plugin.
 *
 * Many plugins give other samples for another block size, as they smooth their controls once a
 * block. So the guest always gets blocks of one size, and its controls on a fixed grid. That size
 * is one frame unless it is asked otherwise, which costs time but adds no latency. */
#include "lv2/node/guest.h"

#include "util/text.h"

#include <stdlib.h>

enum { URI, PRESET, MIDI, BLOCK };
enum { CONTROL_FRAMES = 32 };

#define ECHO_S 4.0 /* a guess: LV2 has no word for it */

/* clang-format off */
static const BasinSetting settings[] = {
    [URI] =    {.name = "lv2", .type = BASIN_TEXT, .help = "the plugin's URI"},
    [PRESET] = {.name = "preset", .type = BASIN_TEXT, .help = "the label or the URI of one of its presets"},
    [MIDI] =   {.name = "midi", .type = BASIN_TEXT,
                .help = "the sends or nodes that it hears, in place of the patch's MIDI input"},
    [BLOCK] =  {.name = "lv2_block", .unit = "frames", .type = BASIN_INTEGER, .min = 1, .max = 8192,
                .help = "that it computes at a time: more is faster, and adds that much latency"},
};
/* clang-format on */

typedef struct Node {
    Guest guest;
    BasinEvents events;
    uint64_t frame;
    uint32_t at, until_controls; /* within the guest's block, and the grid */
    uint32_t signal_inputs;      /* they come before the controls */
    bool told_of_overflow;
} Node;

static void take_controls(const Node* self, const BasinInput* in, uint32_t frame)
{
    const Guest* guest = &self->guest;
    const Ports* ports = &guest->ports;
    for (uint32_t i = self->signal_inputs; i < ports->node.input_count; i++) {
        const BasinPort* port = &ports->node.inputs[i];
        const float value = ports->inputs[i]->takes_tempo && guest->sequences.song_known
                                ? (float)guest->sequences.song.bpm
                                : in[i].samples[frame];
        ports->inputs[i]->samples[0] =
            value == (float)port->fallback ? value : (float)basin_clamp(port, (double)value);
    }
}

/* A block is computed as its last frame comes in, and its first goes out at once. */
static void run(void* instance, const BasinInput* in, const BasinOutput* out, uint32_t frames)
{
    Node* self = instance;
    Guest* guest = &self->guest;
    const Ports* ports = &guest->ports;
    for (uint32_t frame = 0; frame < frames; frame++, self->frame++) {
        if (!self->until_controls--) {
            take_controls(self, in, frame);
            self->until_controls =
                (guest->block_frames > 1 ? guest->block_frames : CONTROL_FRAMES) - 1;
        }
        for (uint32_t i = 0; i < self->signal_inputs; i++)
            ports->inputs[i]->samples[self->at] = in[i].samples[frame];
        if (++self->at == guest->block_frames) {
            guest_run(guest, self->frame + 1 - self->at);
            self->at = 0;
        }
        for (uint32_t i = 0; i < ports->output_count; i++)
            out[i].samples[frame] =
                ports->outputs[i]->samples[ports->outputs[i]->type == PORT_CONTROL ? 0 : self->at];
        if (ports->midi_out)
            out[ports->output_count].samples[frame] =
                sequences_take_midi(&guest->sequences, self->frame);
    }
}

static void take_midi(void* instance, uint32_t frame, BasinMidi message)
{
    Node* self = instance;
    sequences_put_midi(&self->guest.sequences, self->frame + frame, message);
}

static void take_position(void* instance, const BasinPosition* position)
{
    Node* self = instance;
    sequences_put_position(&self->guest.sequences, self->frame, position);
}

static uint32_t take_warning(void* instance)
{
    Node* self = instance;
    const bool due = self->guest.sequences.overflowed && !self->told_of_overflow;
    self->told_of_overflow |= due;
    return due ? 0 : 1;
}

static void destroy(void* instance)
{
    guest_close(&((Node*)instance)->guest);
    free(instance);
}

static bool build(Node* self, const BasinConfig* config, Error* error)
{
    const BasinValue* values = config->settings;
    const Ports* ports = &self->guest.ports;
    if (!guest_open(&self->guest, config, values[URI].text, values[PRESET].text,
                    (uint32_t)values[BLOCK].number, error))
        return false;
    self->events = (BasinEvents){.struct_size = sizeof(BasinEvents),
                                 .midi = self->guest.sequences.midi_in ? take_midi : NULL};
    for (const Port* port = ports->list; port < ports->list + ports->count; port++) {
        self->signal_inputs += port->is_input && port->type < PORT_CONTROL;
        if (port->takes_position || port->takes_tempo)
            self->events.position = take_position;
    }
    return self->events.midi || !values[MIDI].present ||
           FAIL(error, "the LV2 plugin '%s' takes no MIDI", values[URI].text);
}

static void* create(const BasinConfig* config, BasinError* cause)
{
    Error error = {"out of memory"};
    Node* self = calloc(1, sizeof *self);
    if (self && build(self, config, &error))
        return self;
    snprintf(cause->message, sizeof cause->message, "%.*s", (int)sizeof cause->message - 1,
             error.message);
    if (self)
        destroy(self);
    return NULL;
}

static void reset(void* instance)
{
    Node* self = instance;
    if (self->frame)
        guest_reactivate(&self->guest);
    sequences_reset(&self->guest.sequences);
    self->frame = self->at = self->until_controls = 0;
}

static const BasinPorts* get_ports(const void* instance)
{
    return &((const Node*)instance)->guest.ports.node;
}

static uint32_t latency(const void* instance)
{
    const Guest* guest = &((const Node*)instance)->guest;
    return guest->latency_frames + guest->block_frames - 1;
}

static const void* extension(void* instance, const char* name)
{
    static const char* const message = "more MIDI came at once than it can take, and some was lost";
    static const BasinWarnings warnings = {sizeof warnings, 1, &message, take_warning};
    static const BasinEcho echo = {sizeof echo, ECHO_S};
    if (text_equal(name, BASIN_EXTENSION_EVENTS))
        return &((Node*)instance)->events;
    if (text_equal(name, BASIN_EXTENSION_ECHO))
        return &echo;
    return text_equal(name, BASIN_EXTENSION_WARNINGS) ? &warnings : NULL;
}

const BasinPlugin basin_plugin = {
    BASIN_PLUGIN_HEADER,
    .name = "lv2",
    .about = "An installed LV2 plugin.",
    .settings = settings,
    .setting_count = BASIN_COUNT(settings),
    .create = create,
    .destroy = destroy,
    .run = run,
    .reset = reset,
    .get_ports = get_ports,
    .latency = latency,
    .extension = extension,
};
