#include "lv2/midi_port.h"

#include <lv2/midi/midi.h>

void midi_port_init(MidiPort* port, LV2_URID_Map* map)
{
    port->mapped = map != NULL;
    if (!map)
        return;
    lv2_atom_forge_init(&port->forge, map);
    port->midi = map->map(map->handle, LV2_MIDI__MidiEvent);
}

static void put(MidiPort* port, uint32_t frame, BasinMidi message)
{
    LV2_Atom_Forge* forge = &port->forge;
    const bool fits = port->open && forge->size - forge->offset >= sizeof(LV2_Atom_Event) + 8;
    if (midi_kind(message) == MIDI_NOTE_OFF) {
        port->owed[midi_channel(message)][message.bytes[1]] = !fits;
        port->owes |= !fits;
    }
    if (!fits)
        return;
    lv2_atom_forge_frame_time(forge, frame);
    lv2_atom_forge_atom(forge, basin_midi_size(message), port->midi);
    lv2_atom_forge_write(forge, message.bytes, basin_midi_size(message));
}

/* The host says in the atom's size how much room there is. */
void midi_port_begin(MidiPort* port, void* buffer)
{
    const LV2_Atom* atom = buffer;
    port->open = port->mapped && atom && atom->size >= sizeof(LV2_Atom_Sequence);
    if (!port->open)
        return;
    lv2_atom_forge_set_buffer(&port->forge, buffer, atom->size);
    lv2_atom_forge_sequence_head(&port->forge, &port->sequence, 0);
    if (!port->owes)
        return;
    port->owes = false;
    for (int channel = 0; channel < MIDI_CHANNELS; channel++)
        for (int key = 0; key < MIDI_KEYS; key++)
            if (port->owed[channel][key])
                put(port, 0, midi_message(MIDI_NOTE_OFF, channel, key, 0));
}

void midi_port_end(MidiPort* port)
{
    if (port->open)
        lv2_atom_forge_pop(&port->forge, &port->sequence);
    port->open = false;
}

static void write_event(void* port, const Event* event)
{
    if (event->kind != EVENT_MIDI)
        return;
    const uint8_t* bytes = event->midi.bytes;
    put(port, event->frame, (BasinMidi){{bytes[0], bytes[1], event->midi.size > 2 ? bytes[2] : 0}});
}

EventWriter midi_port_writer(MidiPort* port)
{
    return (EventWriter){write_event, port};
}
