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
    port->beat_unit = map->map(map->handle, LV2_TIME__beatUnit);
    port->frame = map->map(map->handle, LV2_TIME__frame);
}

void atom_port_reset(AtomPort* port)
{
    port->transport = (TransportPosition){.bpm = 120, .resolution = TICK_BEATS, .speed = 1};
    port->units_per_minute = 120;
    port->bar_units = 4;
    port->unit_beats = 1;
    port->beat_origin = 0;
    port->told = false;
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

static double told_beat(AtomPort* port, const LV2_Atom_Object* position)
{
    TransportPosition* transport = &port->transport;
    const double beat = property(port, position, port->beat);
    const double bar = property(port, position, port->bar);
    const double into_bar = property(port, position, port->bar_beat) * port->unit_beats;
    const double frame = property(port, position, port->frame);
    const Metre metre = transport->metre;
    if (!isnan(bar) && !isnan(into_bar))
        return metre.origin + bar * metre.bar_beats + into_bar;
    if (!isnan(beat))
        return port->beat_origin + beat * port->unit_beats;
    if (!isnan(into_bar)) /* in the bar that is nearest to where the song was */
        return transport->beat +
               remainder(metre.origin + into_bar - transport->beat, metre.bar_beats);
    return isnan(frame) ? transport->beat : frame / port->rate_hz * transport->bpm / 60;
}

/* LV2 counts in the metre's own beats, and basin in quarter notes. Where no bar is told, a new
   metre starts at the nearest bar line. */
static void follow_metre(AtomPort* port, const LV2_Atom_Object* position)
{
    TransportPosition* transport = &port->transport;
    const double unit = property(port, position, port->beat_unit);
    const double count = property(port, position, port->beats_per_bar);
    const double beat = property(port, position, port->beat);
    const double bar = property(port, position, port->bar);
    if (unit > 0 && metre_unit_beats(unit) != port->unit_beats) {
        port->unit_beats = metre_unit_beats(unit);
        if (port->told && !isnan(beat))
            port->beat_origin = round(16 * (transport->beat - beat * port->unit_beats)) / 16;
    }
    port->bar_units = count > 0 ? count : port->bar_units;
    const double bar_beats = port->bar_units * port->unit_beats;
    const double nearest = port->told ? round(metre_bar(transport->metre, transport->beat)) : 0;
    if (!isnan(bar) || bar_beats != transport->metre.bar_beats || !port->told)
        transport->metre = metre_map_visit(&port->metres, isnan(bar) ? nearest : bar, bar_beats);
}

static void follow(AtomPort* port, const LV2_Atom_Object* position)
{
    const uint64_t frame = port->first_frame + port->read_frame;
    TransportPosition* transport = &port->transport;
    transport->beat += (double)(frame - port->transport_frame) / port->rate_hz * transport->speed *
                       transport->bpm / 60;
    port->transport_frame = frame;

    follow_metre(port, position);
    const double bpm = property(port, position, port->bpm);
    const double speed = property(port, position, port->speed);
    port->units_per_minute = bpm > 0 ? bpm : port->units_per_minute;
    transport->bpm = port->units_per_minute * port->unit_beats;
    transport->speed = isnan(speed) ? transport->speed : speed;
    transport->beat = told_beat(port, position);
    port->told = true;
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
