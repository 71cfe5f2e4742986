/* What the control side (live.c, ports.c) shares with JACK's threads (process.c). */
#ifndef BASIN_JACK_CLIENT_H
#define BASIN_JACK_CLIENT_H

#include "jack/live.h"

#include <jack/jack.h>
#include <stdatomic.h>

struct Live {
    jack_client_t* client;
    Arena arena;
    bool active;

    /* Fixed while active. Ports and buffers: the engine's inputs, then its outputs. */
    Engine* engine;
    Recorder* recorder;
    jack_port_t** ports;
    uint64_t frames_wanted;

    /* The audio thread's own. */
    float** buffers;
    uint64_t frames_played;
    uint32_t period_frames;
    Timing timing;

    atomic_bool done, server_gone, freewheeling, stopping, processing;
    atomic_uint xruns;
    atomic_uint grace_cycles; /* in which an xrun is only the end of freewheeling */
};

bool live_register_ports(Live* live, Error* error);
void live_forget_ports(Live* live);
bool live_set_callbacks(Live* live);

#endif
