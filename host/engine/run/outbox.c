#include "engine/run/outbox.h"

#include "engine/run/built_in.h"
#include "util/midi.h"

static void write_midi(EventWriter out, uint32_t frame, BasinMidi message)
{
    event_write(out, event_midi(frame, message.bytes, basin_midi_size(message)));
}

/* A send that follows its former self only repeats that one's messages. */
static void write_frame(const Runtime* runtime, uint32_t at, uint32_t frame, bool note_ons,
                        EventWriter out)
{
    for (uint32_t i = 0; runtime && i < runtime->buffers.sender_count; i++) {
        const Unit* unit = runtime->buffers.senders[i];
        BasinMidi message;
        if (unit->rows[0][at] == 0 || unit->leader)
            continue;
        if (unit->node->source.kind == SEND_OSC && !note_ons)
            event_write(out, event_osc(frame, unit->node->built.settings->text,
                                       unit->rows[OSC_SEND_VALUE][at]));
        else if (basin_midi_from_sample(unit->rows[0][at], &message) &&
                 (midi_kind(message) == MIDI_NOTE_ON) == note_ons)
            write_midi(out, frame, message);
    }
}

/* Within a frame notes start last, so that no end of the same note cuts them off. */
void outbox_empty(const Runtime* runtime, const Runtime* former, size_t offset, uint32_t frames,
                  EventWriter out)
{
    if (!out.write || !(runtime->buffers.sender_count || (former && former->buffers.sender_count)))
        return;
    for (uint32_t at = 0; at < frames; at++)
        for (int note_ons = 0; note_ons < 2; note_ons++) {
            write_frame(former, at, (uint32_t)(offset + at), note_ons, out);
            write_frame(runtime, at, (uint32_t)(offset + at), note_ons, out);
        }
}

void outbox_release_notes(const Runtime* runtime, uint32_t frame, EventWriter out)
{
    for (uint32_t i = 0; i < runtime->buffers.sender_count; i++) {
        BasinMidi message;
        if (send_release(runtime->buffers.senders[i]->instance, &message))
            write_midi(out, frame, message);
    }
}
