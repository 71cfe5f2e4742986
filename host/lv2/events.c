#include "lv2/events.h"

#include <lv2/atom/util.h>
#include <lv2/midi/midi.h>
#include <lv2/time/time.h>

/* Hosts on JACK's transport round the beat down to a tick, of which 960 or 1920 are usual. */
#define TICK_BEATS (1.0 / 960)

void events_start(Events* events, LV2_URID_Map* map)
{
    *events = (Events){.mapped = map != NULL};
    events_reset(events);
    if (!map)
        return;
    lv2_atom_forge_init(&events->types, map);
    events->midi = map->map(map->handle, LV2_MIDI__MidiEvent);
    events->position = map->map(map->handle, LV2_TIME__Position);
    events->bpm = map->map(map->handle, LV2_TIME__beatsPerMinute);
    events->speed = map->map(map->handle, LV2_TIME__speed);
    events->beat = map->map(map->handle, LV2_TIME__beat);
    events->bar = map->map(map->handle, LV2_TIME__bar);
    events->bar_beat = map->map(map->handle, LV2_TIME__barBeat);
    events->beats_per_bar = map->map(map->handle, LV2_TIME__beatsPerBar);
    events->frame = map->map(map->handle, LV2_TIME__frame);
}

void events_reset(Events* events)
{
    events->song = (EngineSong){.bpm = 120, .resolution = TICK_BEATS, .rolling = true};
    events->bar_beats = 4;
    events->song_frame = 0;
}

/* Some hosts connect an optional port that they do not understand to a single float. They offer no
   map, and such a float at 0 reads as an atom that is too short. */
const LV2_Atom_Sequence* events_in(const Events* events, const void* buffer)
{
    const LV2_Atom* atom = buffer;
    return events->mapped && atom && atom->size >= sizeof(LV2_Atom_Sequence_Body) &&
                   atom->type == events->types.Sequence
               ? buffer
               : NULL;
}

/* Hosts differ in the types that they send. NaN if there is no such number. */
static double property(const Events* events, const LV2_Atom_Object* object, LV2_URID key)
{
    const LV2_Atom_Forge* types = &events->types;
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

static double told_beat(const Events* events, const LV2_Atom_Object* position, double rate_hz)
{
    const double beat = property(events, position, events->beat);
    const double bar = property(events, position, events->bar);
    const double bar_beat = property(events, position, events->bar_beat);
    const double frame = property(events, position, events->frame);
    if (!isnan(bar) && !isnan(bar_beat))
        return bar * events->bar_beats + bar_beat;
    if (!isnan(beat))
        return beat;
    if (!isnan(bar_beat)) /* in the bar that is nearest to where the song was */
        return events->song.beat + remainder(bar_beat - events->song.beat, events->bar_beats);
    return isnan(frame) ? events->song.beat : frame / rate_hz * events->song.bpm / 60;
}

static void follow(Events* events, Engine* engine, const LV2_Atom_Object* position, uint64_t frame)
{
    const double rate_hz = engine_info(engine)->rate_hz;
    EngineSong* song = &events->song;
    if (song->rolling)
        song->beat += (double)(frame - events->song_frame) / rate_hz * song->bpm / 60;
    events->song_frame = frame;

    const double bpm = property(events, position, events->bpm);
    const double speed = property(events, position, events->speed);
    const double bar_beats = property(events, position, events->beats_per_bar);
    if (bpm > 0)
        song->bpm = bpm;
    if (!isnan(speed))
        song->rolling = speed > 0;
    if (bar_beats > 0)
        events->bar_beats = bar_beats;
    song->beat = told_beat(events, position, rate_hz);
    engine_set_song(engine, song);
}

void events_play(Events* events, Engine* engine, const LV2_Atom* event, uint64_t frame)
{
    const LV2_Atom_Object* object = (const LV2_Atom_Object*)event;
    if (event->type == events->midi)
        (void)engine_midi(engine, LV2_ATOM_BODY_CONST(event), event->size);
    else if (lv2_atom_forge_is_object_type(&events->types, event->type) &&
             event->size >= sizeof object->body && object->body.otype == events->position)
        follow(events, engine, object, frame);
}
