/* What the session's thread (client.c, ports.c, connect.c) shares with JACK's threads (process.c,
 * notices.c). */
#ifndef BASIN_JACK_STATE_H
#define BASIN_JACK_STATE_H

#include "engine/run/metre_map.h"
#include "jack/client.h"
#include "jack/library.h"

#include <pthread.h>
#include <stdatomic.h>

/* An engine's ports: the inputs, then the outputs. Two sets share the ports of one name. */
typedef struct PortSet {
    Arena arena;
    const EngineInfo* info;
    uint32_t count;
    jack_port_t** ports;
    float** buffers; /* the audio thread's own */
} PortSet;

struct Client {
    JackLibrary lib;
    jack_client_t* jack;
    bool active, connects;
    double next_report_s;

    /* Fixed while active. */
    Session* session;
    _Atomic(jack_port_t*) midi;
    bool follows_transport;

    /* The session's thread changes it, and JACK's notices read it. Never for the audio thread. */
    pthread_mutex_t ports_lock;
    PortSet* ports; /* the latest */

    _Atomic(jack_port_t*) midi_out; /* from the first engine that sends MIDI on */

    /* The audio thread's own. */
    bool in_sysex;
    MetreMap metres;

    atomic_bool server_gone, freewheeling, processing;
    atomic_uint xruns, lost_midi;
    atomic_uint grace_cycles; /* in which an xrun is only the end of freewheeling */
};

/* ports.c. The first two are the back end's. */
void* ports_open(void* data, const EngineInfo* info, Error* error);
void ports_close(void* data, void* ports);
bool ports_register_midi(Client* client, Error* error);

/* `set` may be NULL. The index of the port of this name and direction, or -1. */
int ports_find(const PortSet* set, const char* name, bool input);
bool ports_contain(const PortSet* set, const jack_port_t* port);
const EnginePort* ports_describe(const PortSet* set, uint32_t index);

/* connect.c. Connects those ports to the sound card that `former`, which may be NULL, lacks. */
bool connect_audio(const Client* client, const PortSet* set, const PortSet* former, Error* error);
void connect_midi(const Client* client);

/* process.c */
int process_cycle(jack_nframes_t frames, void* data);
AudioBuffers process_buffers(void* data, void* ports, uint32_t frames);

/* notices.c */
bool notices_subscribe(Client* client);

#endif
