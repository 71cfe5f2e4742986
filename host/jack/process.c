/* The audio thread: hands each of JACK's cycles to the session, with its transport and MIDI. */
#include "jack/state.h"

#define TEMPO_WITHOUT_MASTER 120.0

/* JACK counts in the metre's own beats, and basin in quarter notes. */
static TransportPosition read_transport(Client* client)
{
    jack_position_t at;
    TransportPosition position = {
        .speed = client->lib.transport_query(client->jack, &at) == JackTransportRolling,
    };
    const double frames_per_minute = 60 * client_rate_hz(client);
    if ((at.valid & JackPositionBBT) && at.ticks_per_beat > 0 && at.beats_per_bar > 0) {
        const double unit = metre_unit_beats((double)at.beat_type), bar = at.bar - 1.0;
        position.bpm = at.beats_per_minute * unit;
        position.metre = metre_map_visit(&client->metres, bar, (double)at.beats_per_bar * unit);
        position.resolution = unit / at.ticks_per_beat;
        position.beat = position.metre.origin + bar * position.metre.bar_beats +
                        (at.beat - 1.0 + at.tick / at.ticks_per_beat) * unit;
        if (at.valid & JackBBTFrameOffset)
            position.beat += at.bbt_offset * position.bpm / frames_per_minute;
    } else {
        position.bpm = TEMPO_WITHOUT_MASTER;
        position.beat = at.frame * position.bpm / frames_per_minute;
    }
    return position;
}

/* JACK may deliver a long System Exclusive message in pieces, and only the first has a status. */
static bool is_exclusive(Client* client, const jack_midi_event_t* message)
{
    enum { STATUS = 0x80, SYSEX = 0xf0, SYSEX_END = 0xf7, REAL_TIME = 0xf8 };
    const int first = message->size ? message->buffer[0] : STATUS;
    const bool exclusive = first == SYSEX || (client->in_sysex && first < STATUS);
    if (first < REAL_TIME)
        client->in_sysex = exclusive && message->buffer[message->size - 1] != SYSEX_END;
    return exclusive;
}

/* A cycle's events. In come the transport, and then what is in the MIDI port. */
typedef struct CycleEvents {
    Client* client;
    bool transport_is_next;
    void* midi;
    uint32_t next_midi, frames;
    void* midi_out; /* or NULL */
} CycleEvents;

static bool read_event(void* data, Event* event)
{
    CycleEvents* events = data;
    const Client* client = events->client;
    if (events->transport_is_next) {
        events->transport_is_next = false;
        *event = event_transport(0, read_transport(events->client));
        return true;
    }
    while (events->next_midi < client->lib.midi_get_event_count(events->midi)) {
        jack_midi_event_t message;
        if (client->lib.midi_event_get(&message, events->midi, events->next_midi++) == 0 &&
            !is_exclusive(events->client, &message)) {
            *event = event_midi(message.time, message.buffer, message.size);
            return true;
        }
    }
    return false;
}

/* The port may have been registered since the cycle began, with the engine that needs it. */
static void open_midi_out(CycleEvents* events)
{
    const Client* client = events->client;
    jack_port_t* port = client->midi_out;
    if (!port || events->midi_out)
        return;
    events->midi_out = client->lib.port_get_buffer(port, events->frames);
    client->lib.midi_clear_buffer(events->midi_out);
}

static void write_event(void* data, const Event* event)
{
    CycleEvents* events = data;
    if (event->kind != EVENT_MIDI)
        return;
    open_midi_out(events);
    if (events->client->lib.midi_event_write(events->midi_out, event->frame, event->midi.bytes,
                                             event->midi.size) != 0)
        events->client->lost_midi++;
}

AudioBuffers process_buffers(void* data, void* ports, uint32_t frames)
{
    const Client* client = data;
    const PortSet* set = ports;
    for (uint32_t i = 0; i < set->count; i++)
        set->buffers[i] = client->lib.port_get_buffer(set->ports[i], frames);
    return (AudioBuffers){(const float* const*)set->buffers, set->buffers + set->info->input_count};
}

static void run_cycle(Client* client, uint32_t frames)
{
    CycleEvents events = {
        .client = client,
        .transport_is_next = client->follows_transport,
        .midi = client->lib.port_get_buffer(client->midi, frames),
        .frames = frames,
    };
    open_midi_out(&events);
    const Cycle cycle = {
        .frames = frames,
        .rate_hz = client_rate_hz(client),
        .events_in = {read_event, &events},
        .events_out = {write_event, &events},
        .freewheeling = client->freewheeling,
    };
    client->lost_midi += client->lib.midi_get_lost_event_count(events.midi);
    session_process(client->session, &cycle);
    if (!cycle.freewheeling && client->grace_cycles)
        client->grace_cycles--;
}

int process_cycle(jack_nframes_t frames, void* data)
{
    Client* client = data;
    client->processing = true;
    if (!client->server_gone)
        run_cycle(client, frames);
    client->processing = false;
    return 0;
}
