/* Registers the client's ports, and keeps those that an edit of the patch has left. */
#include "jack/state.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SIGNAL_TYPE "http://jackaudio.org/metadata/signal-type" /* JACK1 has no name for it */

#ifdef __SANITIZE_THREAD__
/* JACK keeps metadata in Berkeley DB, which takes its own locks in either order. Only one thread
   here calls it. */
const char* __tsan_default_suppressions(void);
const char* __tsan_default_suppressions(void)
{
    return "deadlock:libdb-";
}
#endif

bool ports_contain(const PortSet* set, const jack_port_t* port)
{
    for (uint32_t i = 0; set && i < set->count; i++)
        if (set->ports[i] == port)
            return true;
    return false;
}

const EnginePort* ports_describe(const PortSet* set, uint32_t index)
{
    const EngineInfo* info = set->info;
    return index < info->input_count ? &info->inputs[index]
                                     : &info->outputs[index - info->input_count];
}

/* A server without metadata plays the port all the same. */
static void mark_cv(const Client* client, const jack_port_t* port, bool cv)
{
    if (!client->lib.port_uuid || !client->lib.set_property || !client->lib.remove_property)
        return;
    if (cv)
        (void)client->lib.set_property(client->jack, client->lib.port_uuid(port), SIGNAL_TYPE, "CV",
                                       "text/plain");
    else
        (void)client->lib.remove_property(client->jack, client->lib.port_uuid(port), SIGNAL_TYPE);
}

int ports_find(const PortSet* set, const char* name, bool input)
{
    if (!set)
        return -1;
    const EngineInfo* info = set->info;
    if (input)
        return info_find_input(info, name);
    const int output = info_find_output(info, name);
    return output < 0 ? -1 : (int)info->input_count + output;
}

/* An edit may give an input's name to an output, or the reverse, while the old port still fades. */
static void free_name(const Client* client, const char* name, bool input)
{
    const int rival = ports_find(client->ports, name, !input);
    char leaving[32];
    snprintf(leaving, sizeof leaving, "leaving-%d", rival);
    if (rival >= 0 && client->lib.port_rename)
        (void)client->lib.port_rename(client->jack, client->ports->ports[rival], leaving);
}

static void restore_names(const Client* client)
{
    const PortSet* set = client->ports;
    for (uint32_t i = 0; set && client->lib.port_rename && !client->server_gone && i < set->count;
         i++)
        if (strcmp(client->lib.port_short_name(set->ports[i]), ports_describe(set, i)->name) != 0)
            (void)client->lib.port_rename(client->jack, set->ports[i],
                                          ports_describe(set, i)->name);
}

static bool add_port(Client* client, PortSet* set, Error* error)
{
    const EnginePort* wanted = ports_describe(set, set->count);
    const bool input = set->count < set->info->input_count;
    const int old = ports_find(client->ports, wanted->name, input);
    if (old < 0)
        free_name(client, wanted->name, input);
    jack_port_t* port =
        old >= 0 ? client->ports->ports[old]
                 : client->lib.port_register(client->jack, wanted->name, JACK_DEFAULT_AUDIO_TYPE,
                                             input ? JackPortIsInput : JackPortIsOutput, 0);
    if (!port)
        return FAIL(error, "JACK refuses the port '%s': its name is taken, or the server is full",
                    wanted->name);
    if (wanted->cv != (old >= 0 && ports_describe(client->ports, (uint32_t)old)->cv))
        mark_cv(client, port, wanted->cv);
    set->ports[set->count++] = port;
    return true;
}

/* A port of the patch's own may have the usual name. */
static jack_port_t* register_midi(const Client* client, const PortSet* set, bool input,
                                  Error* error)
{
    const char* usual = input ? "midi_in" : "midi_out";
    const bool taken = ports_find(set, usual, true) >= 0 || ports_find(set, usual, false) >= 0;
    jack_port_t* port = client->lib.port_register(client->jack,
                                                  !taken  ? usual
                                                  : input ? "midi-in"
                                                          : "midi-out",
                                                  JACK_DEFAULT_MIDI_TYPE,
                                                  input ? JackPortIsInput : JackPortIsOutput, 0);
    if (!port)
        (void)FAIL(error, "JACK refuses the MIDI port: the server is full");
    return port;
}

static bool add_ports(Client* client, PortSet* set, Error* error)
{
    const uint32_t count = set->info->input_count + set->info->output_count;
    set->ports = ARENA_NEW(&set->arena, jack_port_t*, count);
    set->buffers = ARENA_NEW(&set->arena, float*, count);
    if (!set->ports || !set->buffers)
        return FAIL_MEMORY(error);
    while (set->count < count)
        if (!add_port(client, set, error))
            return false;
    if (set->info->sends_midi && !client->midi_out)
        client->midi_out = register_midi(client, set, false, error);
    return client->midi_out || !set->info->sends_midi;
}

/* Unregisters the ports that the latest set lacks. If there is none, they go with the client. */
static void free_set(const Client* client, PortSet* set)
{
    for (uint32_t i = 0; !client->server_gone && i < set->count; i++) {
        if (ports_contain(client->ports, set->ports[i]))
            continue;
        if (ports_describe(set, i)->cv) /* the server would remember it after the port has gone */
            mark_cv(client, set->ports[i], false);
        if (client->ports)
            client->lib.port_unregister(client->jack, set->ports[i]);
    }
    arena_free(&set->arena);
    free(set);
}

static void make_latest(Client* client, PortSet* set)
{
    pthread_mutex_lock(&client->ports_lock);
    client->ports = set;
    pthread_mutex_unlock(&client->ports_lock);
}

void* ports_open(void* data, const EngineInfo* info, Error* error)
{
    Client* client = data;
    const PortSet* former = client->ports;
    PortSet* set = calloc(1, sizeof *set);
    if (!set) {
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    set->info = info;
    if (!add_ports(client, set, error)) {
        free_set(client, set);
        restore_names(client);
        return NULL;
    }
    make_latest(client, set);
    if (client->connects)
        (void)connect_audio(client, set, former, error);
    return set;
}

void ports_close(void* data, void* ports)
{
    Client* client = data;
    PortSet* set = ports;
    if (set == client->ports)
        make_latest(client, NULL);
    const bool latency_changed =
        client->ports && client->ports->info->latency_frames != set->info->latency_frames;
    free_set(client, set);
    if (latency_changed && client->active && !client->server_gone)
        client->lib.recompute_total_latencies(client->jack);
}

bool ports_register_midi(Client* client, Error* error)
{
    client->midi = register_midi(client, client->ports, true, error);
    return client->midi != NULL;
}
