#include "lv2/atom_port.h"

#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/time/time.h>
#include <math.h>

/* Hosts on JACK's transport round the beat down to a tick, of which 960 or 1920 are usual. */
#define TICK_BEATS (1.0 / 960)

void atom_port_init(AtomPort* port, LV2_URID_Map* map, double rate_hz)
{
    *port = (AtomPort){.rate_hz = rate_hz, .mapped = map != NULL};
    atom_port_reset(port);
    if (!map)
        return;
    lv2_atom_forge_init(&port->types, map);
    port->midi = map->map(map->handle, LV2_MIDI__MidiEvent);
    port->position = map->map(map->handle, LV2_TIME__Position);
    port->bpm = map->map(map->handle, LV2_TIME__beatsPerMinute);
    port->speed = map->map(map->handle, LV2_TIME__speed);
    port->beat = map->map(map->handle, LV2_TIME__beat);
    port->bar = map->map(map->handle, LV2_TIME__bar);
    port->bar_beat = map->map(map->handle, LV2_TIME__barBeat);
    port->beats_per_bar = map->map(map->handle, LV2_TIME__beatsPerBar);
    port->frame = map->map(map->handle, LV2_TIME__frame);
}

void atom_port_reset(AtomPort* port)
{
    port->transport = (TransportPosition){.bpm = 120, .resolution = TICK_BEATS, .rolling = true};
    port->bar_beats = 4;
    port->transport_frame = port->first_frame = port->frames = 0;
}

/* Some hosts connect an optional port that they do not understand to a single float. They offer no
   map, and such a float at 0 reads as an atom that is too short. */
static bool is_sequence(const AtomPort* port, const LV2_Atom* atom)
{
    return port->mapped && atom && atom->size >= sizeof(LV2_Atom_Sequence_Body) &&
           atom->type == port->types.Sequence;
}

void atom_port_begin(AtomPort* port, const void* buffer, uint32_t frames)
{
    port->first_frame += port->frames;
    port->frames = frames;
    port->read_frame = 0;
    port->sequence = is_sequence(port, buffer) ? buffer : NULL;
    if (port->sequence)
        port->next = lv2_atom_sequence_begin(&port->sequence->body);
}

/* Hosts differ in the types that they send. NaN if there is no such number. */
static double property(const AtomPort* port, const LV2_Atom_Object* object, LV2_URID key)
{
    const LV2_Atom_Forge* types = &port->types;
    const LV2_Atom* atom = NULL;
    lv2_atom_object_get(object, key, &atom, 0);
    const LV2_URID type = atom ? atom->type : 0;
    const double number = type == types->Float    ? (double)((const LV2_Atom_Float*)atom)->body
                          : type == types->Double ? ((const LV2_Atom_Double*)atom)->body
                          : type == types->Int    ? ((const LV2_Atom_Int*)atom)->body
                          : type == types->Long   ? (double)((const LV2_Atom_Long*)atom)->body
                                                  : (double)NAN;
    return isfinite(number) ? number : (double)NAN;
}

static double told_beat(const AtomPort* port, const LV2_Atom_Object* position)
{
    const double beat = property(port, position, port->beat);
    const double bar = property(port, position, port->bar);
    const double bar_beat = property(port, position, port->bar_beat);
    const double frame = property(port, position, port->frame);
    if (!isnan(bar) && !isnan(bar_beat))
        return bar * port->bar_beats + bar_beat;
    if (!isnan(beat))
        return beat;
    if (!isnan(bar_beat)) /* in the bar that is nearest to where the song was */
        return port->transport.beat + remainder(bar_beat - port->transport.beat, port->bar_beats);
    return isnan(frame) ? port->transport.beat : frame / port->rate_hz * port->transport.bpm / 60;
}

static void follow(AtomPort* port, const LV2_Atom_Object* position)
{
    const uint64_t frame = port->first_frame + port->read_frame;
    TransportPosition* transport = &port->transport;
    if (transport->rolling)
        transport->beat +=
            (double)(frame - port->transport_frame) / port->rate_hz * transport->bpm / 60;
    port->transport_frame = frame;

    const double bpm = property(port, position, port->bpm);
    const double speed = property(port, position, port->speed);
    const double bar_beats = property(port, position, port->beats_per_bar);
    if (bpm > 0)
        transport->bpm = bpm;
    if (!isnan(speed))
        transport->rolling = speed > 0;
    if (bar_beats > 0)
        port->bar_beats = bar_beats;
    transport->metre.bar_beats = port->bar_beats;
    transport->beat = told_beat(port, position);
}

static bool is_position(const AtomPort* port, const LV2_Atom* atom)
{
    const LV2_Atom_Object* object = (const LV2_Atom_Object*)atom;
    return lv2_atom_forge_is_object_type(&port->types, atom->type) &&
           atom->size >= sizeof object->body && object->body.otype == port->position;
}

bool atom_port_read(AtomPort* port, Event* event)
{
    const LV2_Atom_Sequence* sequence = port->sequence;
    while (sequence &&
           !lv2_atom_sequence_is_end(&sequence->body, sequence->atom.size, port->next)) {
        const LV2_Atom* atom = &port->next->body;
        const int64_t time = port->next->time.frames;
        port->next = lv2_atom_sequence_next(port->next);
        if (time > port->read_frame)
            port->read_frame = time < port->frames ? (uint32_t)time : port->frames;
        if (atom->type == port->midi) {
            *event = event_midi(port->read_frame, LV2_ATOM_BODY_CONST(atom), atom->size);
            return true;
        }
        if (is_position(port, atom)) {
            follow(port, (const LV2_Atom_Object*)atom);
            *event = event_transport(port->read_frame, port->transport);
            return true;
        }
    }
    return false;
}
