#include "lv2/node/sequences.h"

#include "util/midi.h"

#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/time/time.h>

#define ON_COURSE_BEATS 2e-3 /* hosts report the beat no finer than this */

void sequences_init(Sequences* self, const Ports* ports, Features* features, double rate_hz)
{
    self->ports = ports;
    self->rate_hz = rate_hz;
    for (uint32_t i = ports->atom_count; i-- > 0;)
        if (ports->atoms[i]->takes_midi)
            self->midi_in = ports->atoms[i];
    lv2_atom_forge_init(&self->forge, &features->map);
    self->midi = features_urid(features, LV2_MIDI__MidiEvent);
    self->position = features_urid(features, LV2_TIME__Position);
    self->speed = features_urid(features, LV2_TIME__speed);
    self->frame = features_urid(features, LV2_TIME__frame);
    self->bpm = features_urid(features, LV2_TIME__beatsPerMinute);
    self->beat = features_urid(features, LV2_TIME__beat);
    self->bar = features_urid(features, LV2_TIME__bar);
    self->bar_beat = features_urid(features, LV2_TIME__barBeat);
    self->beat_unit = features_urid(features, LV2_TIME__beatUnit);
    self->beats_per_bar = features_urid(features, LV2_TIME__beatsPerBar);
}

void sequences_reset(Sequences* self)
{
    self->in.taken = self->in.put;
    self->out.taken = self->out.put;
    self->song_known = self->song_is_news = false;
}

static void enqueue(Sequences* self, MidiQueue* queue, uint64_t frame, BasinMidi message)
{
    if (queue->put - queue->taken == SEQUENCES_QUEUE) {
        self->overflowed = true;
        return;
    }
    queue->items[queue->put % SEQUENCES_QUEUE].frame = frame;
    queue->items[queue->put++ % SEQUENCES_QUEUE].message = message;
}

/* When the next message is due. */
static uint64_t next_frame(const MidiQueue* queue)
{
    return queue->taken < queue->put ? queue->items[queue->taken % SEQUENCES_QUEUE].frame
                                     : UINT64_MAX;
}

void sequences_put_midi(Sequences* self, uint64_t frame, BasinMidi message)
{
    enqueue(self, &self->in, frame, message);
}

/* How far the song has come since `song_frame`, which may be later. */
static double beats_until(const Sequences* self, uint64_t frame)
{
    return ((double)frame - (double)self->song_frame) / self->rate_hz * self->song.speed *
           self->song.bpm / 60;
}

/* A plugin runs on by itself, and is told only of a change. */
void sequences_put_position(Sequences* self, uint64_t frame, const BasinPosition* position)
{
    const BasinPosition* song = &self->song;
    if (self->song_known && position->bpm == song->bpm && position->speed == song->speed &&
        position->beats_per_bar == song->beats_per_bar &&
        fabs(song->beat + beats_until(self, frame) - position->beat) < ON_COURSE_BEATS)
        return;
    self->song = *position;
    self->song_frame = frame;
    self->song_known = self->song_is_news = true;
}

/* As it stands, or would have stood, at the first frame of the plugin's block. */
static void forge_position(Sequences* self, uint64_t first)
{
    LV2_Atom_Forge* forge = &self->forge;
    const BasinPosition* song = &self->song;
    const double beat = song->beat + beats_until(self, first);
    const double bar = song->bar + beats_until(self, first) / song->beats_per_bar;
    LV2_Atom_Forge_Frame object;
    lv2_atom_forge_frame_time(forge, 0);
    lv2_atom_forge_object(forge, &object, 0, self->position);
    lv2_atom_forge_key(forge, self->frame);
    lv2_atom_forge_long(forge, llround(beat * 60 / song->bpm * self->rate_hz));
    lv2_atom_forge_key(forge, self->speed);
    lv2_atom_forge_float(forge, (float)song->speed);
    lv2_atom_forge_key(forge, self->beat);
    lv2_atom_forge_double(forge, beat);
    lv2_atom_forge_key(forge, self->bar);
    lv2_atom_forge_long(forge, llround(floor(bar)));
    lv2_atom_forge_key(forge, self->bar_beat);
    lv2_atom_forge_float(forge, (float)((bar - floor(bar)) * song->beats_per_bar));
    lv2_atom_forge_key(forge, self->beat_unit);
    lv2_atom_forge_int(forge, 4);
    lv2_atom_forge_key(forge, self->beats_per_bar);
    lv2_atom_forge_float(forge, (float)song->beats_per_bar);
    lv2_atom_forge_key(forge, self->bpm);
    lv2_atom_forge_float(forge, (float)song->bpm);
    lv2_atom_forge_pop(forge, &object);
}

/* What finds no room waits for the next block. */
static void forge_midi(Sequences* self, uint64_t first, uint32_t frames)
{
    LV2_Atom_Forge* forge = &self->forge;
    for (uint64_t frame; (frame = next_frame(&self->in)) < first + frames &&
                         forge->size - forge->offset >= 2 * sizeof(LV2_Atom_Event);) {
        const BasinMidi message = self->in.items[self->in.taken++ % SEQUENCES_QUEUE].message;
        lv2_atom_forge_frame_time(forge, frame > first ? (int64_t)(frame - first) : 0);
        lv2_atom_forge_atom(forge, basin_midi_size(message), self->midi);
        lv2_atom_forge_write(forge, message.bytes, basin_midi_size(message));
    }
}

void sequences_fill(Sequences* self, uint64_t first, uint32_t frames)
{
    LV2_Atom_Forge* forge = &self->forge;
    for (uint32_t i = 0; i < self->ports->atom_count; i++) {
        const Port* port = self->ports->atoms[i];
        if (!port->is_input) {
            port->sequence->atom = (LV2_Atom){.size = port->capacity - (uint32_t)sizeof(LV2_Atom),
                                              .type = forge->Chunk};
            continue;
        }
        LV2_Atom_Forge_Frame sequence;
        lv2_atom_forge_set_buffer(forge, (uint8_t*)port->sequence, port->capacity);
        lv2_atom_forge_sequence_head(forge, &sequence, 0);
        if (port->takes_position && self->song_is_news)
            forge_position(self, first);
        if (port == self->midi_in)
            forge_midi(self, first, frames);
        lv2_atom_forge_pop(forge, &sequence);
    }
    self->song_is_news = false;
}

void sequences_collect(Sequences* self, uint64_t first, uint32_t lag)
{
    const Port* port = self->ports->midi_out;
    if (!port || port->sequence->atom.type != self->forge.Sequence ||
        port->sequence->atom.size > port->capacity - sizeof(LV2_Atom))
        return;
    LV2_ATOM_SEQUENCE_FOREACH(port->sequence, event)
    {
        const uint8_t* bytes = LV2_ATOM_BODY_CONST(&event->body);
        const uint32_t size = event->body.size;
        if (event->body.type == self->midi && (size == 2 || size == 3) &&
            bytes[0] >= MIDI_NOTE_OFF && bytes[0] < MIDI_SYSTEM)
            enqueue(self, &self->out,
                    first + lag +
                        (event->time.frames > 0 && event->time.frames <= lag
                             ? (uint64_t)event->time.frames
                             : 0),
                    (BasinMidi){{bytes[0], bytes[1], size == 3 ? bytes[2] : 0}});
    }
}

float sequences_take_midi(Sequences* self, uint64_t frame)
{
    return next_frame(&self->out) <= frame
               ? basin_midi_to_sample(self->out.items[self->out.taken++ % SEQUENCES_QUEUE].message)
               : 0;
}
