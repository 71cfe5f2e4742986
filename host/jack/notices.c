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

/* Any input may reach any output, so each side reports the widest range of the other. */
static void pass_latency(const PortSet* set, jack_latency_callback_mode_t mode)
{
    const EngineInfo* info = set->info;
    const uint32_t count = set->count;
    const bool from_inputs = mode == JackCaptureLatency;
    jack_latency_range_t widest = {UINT32_MAX, 0};
    for (uint32_t i = 0; i < count; i++) {
        if ((i < info->input_count) != from_inputs)
            continue;
        jack_latency_range_t range;
        jack_port_get_latency_range(set->ports[i], mode, &range);
        widest.min = range.min < widest.min ? range.min : widest.min;
        widest.max = range.max > widest.max ? range.max : widest.max;
    }
    widest.min = (widest.min == UINT32_MAX ? 0 : widest.min) + info->latency_frames;
    widest.max += info->latency_frames;
    for (uint32_t i = 0; i < count; i++)
        if ((i < info->input_count) != from_inputs)
            jack_port_set_latency_range(set->ports[i], mode, &widest);
}

static void report_latency(jack_latency_callback_mode_t mode, void* data)
{
    Client* client = data;
    pthread_mutex_lock(&client->ports_lock);
    if (client->ports)
        pass_latency(client->ports, mode);
    pthread_mutex_unlock(&client->ports_lock);
}

bool notices_subscribe(Client* client)
{
    jack_on_shutdown(client->jack, note_shutdown, client);
    return jack_set_xrun_callback(client->jack, count_xrun, client) == 0 &&
           jack_set_freewheel_callback(client->jack, note_freewheel, client) == 0 &&
           jack_set_latency_callback(client->jack, report_latency, client) == 0;
}
