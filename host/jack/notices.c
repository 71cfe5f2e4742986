/* What JACK tells the client, apart from asking for sound. */
#include "jack/state.h"

enum { FREEWHEEL_GRACE_CYCLES = 8 };

static int count_xrun(void* data)
{
    Client* client = data;
    client->xruns += !client->freewheeling && !client->grace_cycles;
    return 0;
}

static void note_freewheel(int starting, void* data)
{
    Client* client = data;
    client->grace_cycles = FREEWHEEL_GRACE_CYCLES;
    client->freewheeling = starting != 0;
}

/* Like a signal handler, this may do next to nothing. */
static void note_shutdown(void* data)
{
    ((Client*)data)->server_gone = true;
}

/* The ports of one direction, with MIDI's as the last, which may be NULL. */
static jack_port_t* port_at(const Client* client, bool input, uint32_t index)
{
    const EngineInfo* info = client->ports->info;
    if (index == (input ? info->input_count : info->output_count))
        return input ? client->midi : client->midi_out;
    return client->ports->ports[input ? index : info->input_count + index];
}

/* Any input may reach any output, so each side reports the widest range of the other. A port that
   is not connected has no say. */
static void pass_latency(const Client* client, jack_latency_callback_mode_t mode)
{
    const EngineInfo* info = client->ports->info;
    const bool from_inputs = mode == JackCaptureLatency;
    jack_latency_range_t widest = {UINT32_MAX, 0};
    for (uint32_t i = 0; i <= (from_inputs ? info->input_count : info->output_count); i++) {
        jack_port_t* port = port_at(client, from_inputs, i);
        if (!port || !client->lib.port_connected(port))
            continue;
        jack_latency_range_t range;
        client->lib.port_get_latency_range(port, mode, &range);
        widest.min = range.min < widest.min ? range.min : widest.min;
        widest.max = range.max > widest.max ? range.max : widest.max;
    }
    widest.min = (widest.min == UINT32_MAX ? 0 : widest.min) + info->latency_frames;
    widest.max += info->latency_frames;
    for (uint32_t i = 0; i <= (from_inputs ? info->output_count : info->input_count); i++)
        if (port_at(client, !from_inputs, i))
            client->lib.port_set_latency_range(port_at(client, !from_inputs, i), mode, &widest);
}

static void report_latency(jack_latency_callback_mode_t mode, void* data)
{
    Client* client = data;
    pthread_mutex_lock(&client->ports_lock);
    if (client->ports)
        pass_latency(client, mode);
    pthread_mutex_unlock(&client->ports_lock);
}

bool notices_subscribe(Client* client)
{
    client->lib.on_shutdown(client->jack, note_shutdown, client);
    return client->lib.set_xrun_callback(client->jack, count_xrun, client) == 0 &&
           client->lib.set_freewheel_callback(client->jack, note_freewheel, client) == 0 &&
           client->lib.set_latency_callback(client->jack, report_latency, client) == 0;
}
