/* What JACK tells the client, apart from asking for sound. */
#include "jack/client.h"

enum { FREEWHEEL_GRACE_CYCLES = 8 };

static int count_xrun(void* data)
{
    Live* live = data;
    live->xruns += !live->freewheeling && !live->grace_cycles;
    return 0;
}

static void note_freewheel(int starting, void* data)
{
    Live* live = data;
    live->grace_cycles = FREEWHEEL_GRACE_CYCLES;
    live->freewheeling = starting != 0;
}

/* Like a signal handler, this may do next to nothing. */
static void note_shutdown(void* data)
{
    ((Live*)data)->server_gone = true;
}

/* Any input may reach any output, so each side reports the widest range of the other. */
static void pass_latency(const Deck* deck, jack_latency_callback_mode_t mode)
{
    const EngineInfo* info = deck->info;
    const uint32_t count = deck->port_count;
    const bool from_inputs = mode == JackCaptureLatency;
    jack_latency_range_t widest = {UINT32_MAX, 0};
    for (uint32_t i = 0; i < count; i++) {
        if ((i < info->input_count) != from_inputs)
            continue;
        jack_latency_range_t range;
        jack_port_get_latency_range(deck->ports[i], mode, &range);
        widest.min = range.min < widest.min ? range.min : widest.min;
        widest.max = range.max > widest.max ? range.max : widest.max;
    }
    widest.min = (widest.min == UINT32_MAX ? 0 : widest.min) + info->latency_frames;
    widest.max += info->latency_frames;
    for (uint32_t i = 0; i < count; i++)
        if ((i < info->input_count) != from_inputs)
            jack_port_set_latency_range(deck->ports[i], mode, &widest);
}

static void report_latency(jack_latency_callback_mode_t mode, void* data)
{
    Live* live = data;
    pthread_mutex_lock(&live->deck_lock);
    if (live->deck)
        pass_latency(live->deck, mode);
    pthread_mutex_unlock(&live->deck_lock);
}

bool live_ask_for_notices(Live* live)
{
    jack_on_shutdown(live->client, note_shutdown, live);
    return jack_set_xrun_callback(live->client, count_xrun, live) == 0 &&
           jack_set_freewheel_callback(live->client, note_freewheel, live) == 0 &&
           jack_set_latency_callback(live->client, report_latency, live) == 0;
}
