/* What JACK calls on its own threads. */
#include "jack/client.h"

#include "util/clock.h"

#include <string.h>

enum { FREEWHEEL_GRACE_CYCLES = 8 };

/* A freewheeling server has no deadline and outruns any disk, so here waiting is right. */
static void wait_for_recorder(const Live* live, uint32_t frames)
{
    while (live->freewheeling && !live->stopping && !recorder_has_room(live->recorder, frames))
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
}

static void play(Live* live, uint32_t frames)
{
    const EngineInfo* info = engine_info(live->engine);
    float** outputs = live->buffers + info->input_count;
    for (uint32_t i = 0; i < info->input_count + info->output_count; i++)
        live->buffers[i] = jack_port_get_buffer(live->ports[i], frames);

    const uint64_t left = live->stopping ? 0 : live->frames_wanted - live->frames_played;
    const uint32_t count = left < frames ? (uint32_t)left : frames;
    engine_run(live->engine, (const float* const*)live->buffers, outputs, count);
    for (uint32_t i = 0; i < info->output_count; i++)
        memset(outputs[i] + count, 0, (frames - count) * sizeof(float));
    if (live->recorder) {
        wait_for_recorder(live, count);
        recorder_push(live->recorder, outputs, count);
    }
    live->frames_played += count;
    live->done = !left; /* a cycle late, so that the last frames have been heard */
}

static int process(jack_nframes_t frames, void* data)
{
    Live* live = data;
    live->processing = true;
    if (!live->server_gone) {
        const double start_s = clock_now_s();
        const bool timed = !live->freewheeling;
        play(live, frames);
        live->period_frames = frames;
        if (timed && !live->done)
            timing_add(&live->timing, 1e6 * (clock_now_s() - start_s));
        if (timed && live->grace_cycles)
            live->grace_cycles--;
    }
    live->processing = false;
    return 0;
}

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
static void report_latency(jack_latency_callback_mode_t mode, void* data)
{
    const Live* live = data;
    const EngineInfo* info = engine_info(live->engine);
    const uint32_t count = info->input_count + info->output_count;
    const bool from_inputs = mode == JackCaptureLatency;
    jack_latency_range_t widest = {UINT32_MAX, 0};
    for (uint32_t i = 0; i < count; i++) {
        if ((i < info->input_count) != from_inputs)
            continue;
        jack_latency_range_t range;
        jack_port_get_latency_range(live->ports[i], mode, &range);
        widest.min = range.min < widest.min ? range.min : widest.min;
        widest.max = range.max > widest.max ? range.max : widest.max;
    }
    widest.min = (widest.min == UINT32_MAX ? 0 : widest.min) + info->latency_frames;
    widest.max += info->latency_frames;
    for (uint32_t i = 0; i < count; i++)
        if ((i < info->input_count) != from_inputs)
            jack_port_set_latency_range(live->ports[i], mode, &widest);
}

bool live_set_callbacks(Live* live)
{
    jack_on_shutdown(live->client, note_shutdown, live);
    return jack_set_process_callback(live->client, process, live) == 0 &&
           jack_set_xrun_callback(live->client, count_xrun, live) == 0 &&
           jack_set_freewheel_callback(live->client, note_freewheel, live) == 0 &&
           jack_set_latency_callback(live->client, report_latency, live) == 0;
}
